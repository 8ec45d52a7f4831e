using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The policy against business as usual, and how the master found it.</summary>
internal static class OracleCharts
{
    /// <param name="queries">The table of <see cref="QueryLog"/>, if the search began.</param>
    public static StudyResult WithOracleCharts(this StudyResult result, Decomposition cut, Table? queries)
    {
        List<Chart> charts = result.Outcome == Outcome.Done ? OfPolicy(result, cut) : [];
        if (queries is { Rows.Count: > 0 })
        {
            charts.Add(Bounds(queries, cut));
            charts.Add(
                new Chart("Cuts")
                {
                    Caption = "Each query of the master, what the oracles answered, and the caps that it tried.",
                    Table = queries,
                }
            );
        }

        return result with
        {
            Charts = charts,
        };
    }

    /// <summary>Maps first, then the coupling quantity, what is limited, and the usual paths.</summary>
    private static List<Chart> OfPolicy(StudyResult result, Decomposition cut)
    {
        string coupled = cut.Model.LabelOf(cut.Quantity);
        string title = PathCharts.TitleOf(coupled);
        Limit[] drawn =
        [
            .. cut
                .ImpactLimits.Concat(cut.EconomyLimits)
                .Where(limit => limit.Since is null)
                .Select(limit => OnArea(cut.Model, limit)),
        ];
        Chart[] paths = [.. result.WithPathCharts(cut.Model, drawn).Charts.Where(chart => chart.Title != title)];
        return
        [
            .. paths.Where(chart => chart.Surface is not null),
            AgainstBusinessAsUsual(result, coupled, title, cut.Quantity.Unit),
            .. paths.Where(chart => chart.Surface is null).Select(chart => WithActual(chart, result, cut)),
        ];
    }

    /// <summary>A limit on a quantile is drawn as the limit on the area that it stands for.</summary>
    private static Limit OnArea(Model model, Limit limit) =>
        LimitDescriptions.AreaBoundBy(model, limit) is { } warmed && limit.Quantity == warmed.Quantile
            ? limit with
            {
                Quantity = warmed.Area,
                Bound = warmed.Share.Value,
            }
            : limit;

    private static Chart AgainstBusinessAsUsual(StudyResult result, string coupled, string title, string unit)
    {
        Trace Line(string name, string variable) =>
            Trace.Line(name, result.Rows.Where(row => row.Variable == variable));
        return new Chart($"{title} against business as usual")
        {
            Caption = "The economy's best path under the master's caps, and without them.",
            Y = new Axis("", unit),
            Traces =
            [
                Line("policy", coupled),
                Line("caps", "cap") with
                {
                    Mark = Mark.Points,
                },
                Line("business as usual", coupled + "_uncapped") with
                {
                    IsReference = true,
                },
            ],
        };
    }

    /// <summary>Adds an impact on the economy's own path, where that strays from the straight lines through the caps.</summary>
    private static Chart WithActual(Chart chart, StudyResult result, Decomposition cut)
    {
        IEnumerable<double> Values(string variable) =>
            result.Rows.Where(row => row.Variable == variable).Select(row => row.Value);

        string? impact = cut
            .ImpactQuantities.Select(cut.Model.LabelOf)
            .FirstOrDefault(name => PathCharts.TitleOf(name) == chart.Title);
        string onOwnPath = impact + OracleReport.OnOwnPath;
        if (
            impact is null
            || Values(impact).SequenceEqual(Values(onOwnPath))
            || Chart.Of(result.Rows, onOwnPath) is not { } actual
        )
        {
            return chart;
        }

        return chart with
        {
            Traces =
            [
                chart.Traces[0] with
                {
                    Name = "through the caps",
                },
                actual.Traces[0] with
                {
                    Name = "on the economy's own path",
                },
                .. chart.Traces.Skip(1),
            ],
        };
    }

    private static Chart Bounds(Table queries, Decomposition cut)
    {
        double[] Column(string name) =>
            [.. queries.Rows.Select(row => row[Array.LastIndexOf(queries.Columns, name)].Number ?? double.NaN)];
        double[] numbers = Column("query");
        return new Chart("The bounds closing")
        {
            Caption = "The optimum lies between the best query that meets the limits and the bound.",
            X = new Axis("query"),
            Y = new Axis(cut.Goal.Quantity.Name, cut.Goal.Quantity.Unit),
            Traces =
            [
                Trace.Steps("bound", numbers, Column("bound")),
                Trace.Steps("best within the limits", numbers, Column("best")),
                Trace.Points("queries", numbers, Column(cut.Goal.Quantity.Name)) with
                {
                    IsReference = true,
                },
            ],
        };
    }
}
