using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The charts of an oracle study: the policy against business as usual, and how the master found it.</summary>
internal sealed class OracleCharts(Decomposition split, StudyResult result)
{
    private Model Model => split.Model;

    /// <param name="queries">The table of <see cref="QueryLog"/>, if the search began.</param>
    public List<Chart> Build(Table? queries)
    {
        List<Chart> charts = result.Outcome == Outcome.Done ? PolicyCharts() : [];
        if (queries is not null && queries.Rows.Count > 0)
        {
            charts.Add(BoundsChart(queries));
            charts.Add(QueryTable(queries));
        }

        return charts;
    }

    private static Chart QueryTable(Table queries) =>
        new("Cuts")
        {
            Caption = "Each query of the master, what the oracles answered, and the caps that it tried.",
            Table = queries,
        };

    /// <summary>A column of a table as numbers, with NaN for an empty cell.</summary>
    private static double[] NumbersIn(Table table, string columnName)
    {
        int column = Array.LastIndexOf(table.Columns, columnName);
        return [.. table.Rows.Select(row => row[column].Number ?? double.NaN)];
    }

    /// <summary>Maps first, then the coupling quantity, what is limited, and the usual paths.</summary>
    private List<Chart> PolicyCharts()
    {
        string couplingLabel = Model.LabelOf(split.Coupling.Quantity);
        string couplingTitle = PathCharts.TitleOf(couplingLabel);
        Limit[] limits = [.. split.ImpactLimits, .. split.EconomyLimits];
        Limit[] chartedLimits = [.. limits.Where(limit => limit.Since is null).Select(AsCharted)];

        var usualCharts = result.WithPathCharts(Model, chartedLimits).Charts;
        Chart[] others = [.. usualCharts.Where(chart => chart.Title != couplingTitle)];
        IEnumerable<Chart> maps = others.Where(chart => chart.Surface is not null);
        IEnumerable<Chart> paths = others.Where(chart => chart.Surface is null);
        return [.. maps, CouplingChart(couplingLabel, couplingTitle), .. paths.Select(WithOwnPath)];
    }

    /// <summary>A limit on a quantile is drawn as the limit on the area that it stands for.</summary>
    private Limit AsCharted(Limit limit)
    {
        WarmedArea? warmed = WarmedArea.FindBoundedBy(Model, limit);
        if (warmed is null || limit.Quantity != warmed.Quantile)
        {
            return limit;
        }

        return limit with
        {
            Quantity = warmed.Area,
            Bound = warmed.Share.Value,
        };
    }

    private Chart CouplingChart(string label, string title)
    {
        Trace policy = Trace.Line("policy", RowsOf(label));
        Trace caps = Trace.Line("caps", RowsOf(OracleReport.CapVariable)) with { Mark = Mark.Points };
        IEnumerable<ResultRow> uncappedRows = RowsOf(IndexedName.WithSuffix(label, OracleReport.UncappedSuffix));
        Trace uncapped = Trace.Line("business as usual", uncappedRows) with { IsReference = true };
        return new Chart($"{title} against business as usual")
        {
            Caption = "The economy's best path under the master's caps, and without them.",
            Y = new Axis("", split.Coupling.Quantity.Unit),
            Traces = [policy, caps, uncapped],
        };
    }

    /// <summary>
    /// Adds an impact on the economy's own path, where that strays from the straight lines through the caps.
    /// </summary>
    private Chart WithOwnPath(Chart chart)
    {
        IEnumerable<string> impacts = split.ImpactQuantities.Select(Model.LabelOf);
        string? impact = impacts.FirstOrDefault(label => PathCharts.TitleOf(label) == chart.Title);
        if (impact is null)
        {
            return chart;
        }

        string impactOnOwnPath = impact + OracleReport.OwnPathSuffix;
        if (ValuesOf(impact).SequenceEqual(ValuesOf(impactOnOwnPath)))
        {
            return chart;
        }

        if (Chart.Of(result.Rows, impactOnOwnPath) is not { } ownPathChart)
        {
            return chart;
        }

        Trace throughCaps = chart.Traces[0] with { Name = "through the caps" };
        Trace onOwnPath = ownPathChart.Traces[0] with { Name = "on the economy's own path" };
        return chart with { Traces = [throughCaps, onOwnPath, .. chart.Traces.Skip(1)] };
    }

    private Chart BoundsChart(Table queries)
    {
        Quantity goal = split.Goal.Quantity;
        double[] numbers = NumbersIn(queries, "query");
        Trace bound = Trace.Steps("bound", numbers, NumbersIn(queries, "bound"));
        Trace best = Trace.Steps("best within the limits", numbers, NumbersIn(queries, "best"));
        Trace tried = Trace.Points("queries", numbers, NumbersIn(queries, goal.Name)) with { IsReference = true };
        return new Chart("The bounds closing")
        {
            Caption = "The optimum lies between the best query that meets the limits and the bound.",
            X = new Axis("query"),
            Y = new Axis(goal.Name, goal.Unit),
            Traces = [bound, best, tried],
        };
    }

    private IEnumerable<ResultRow> RowsOf(string variable) => result.Rows.Where(row => row.Variable == variable);

    private IEnumerable<double> ValuesOf(string variable) => RowsOf(variable).Select(row => row.Value);
}
