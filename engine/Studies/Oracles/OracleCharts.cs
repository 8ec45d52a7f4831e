using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The policy against business as usual, and how the master found it.</summary>
internal static class OracleCharts
{
    /// <param name="queries">The table of <see cref="QueryLog"/>, if the search began.</param>
    public static StudyResult WithOracleCharts(this StudyResult result, Decomposition cut, Table? queries)
    {
        string coupled = cut.Model.LabelOf(cut.Quantity), title = PathCharts.TitleOf(coupled);
        List<Chart> paths = result.Outcome == Outcome.Done ? [.. result.WithPathCharts(cut.Model, [.. cut.ImpactLimits.Concat(cut.EconomyLimits).Where(limit => limit.Since is null)]).Charts.Where(chart => chart.Title != title)] : [];
        Chart?[] charts =
        [
            .. paths.Where(chart => chart.Surface is not null),
            result.Outcome == Outcome.Done ? AgainstBusinessAsUsual(result, coupled, title, cut.Quantity.Unit) : null,
            queries is { Rows.Count: > 0 } ? Bounds(queries, cut) : null,
            .. paths.Where(chart => chart.Surface is null).Select(chart => WithActual(chart, result, cut)),
            queries is { Rows.Count: > 0 } ? new Chart("Cuts") { Caption = "Each query of the master, what the oracles answered, and the caps that it tried.", Table = queries } : null,
        ];
        return result with { Charts = [.. charts.OfType<Chart>()] };
    }

    private static Chart AgainstBusinessAsUsual(StudyResult result, string coupled, string title, string unit)
    {
        Trace Line(string name, string variable) => Trace.Line(name, result.Rows.Where(row => row.Variable == variable));
        return new Chart($"{title} against business as usual")
        {
            Caption = "The economy's best path under the master's caps, and without them.",
            Y = new Axis("", unit),
            Traces = [Line("policy", coupled), Line("caps", "cap") with { Mark = Mark.Points }, Line("business as usual", coupled + "_uncapped") with { IsReference = true }],
        };
    }

    /// <summary>The impact side sees straight lines through the caps, from which the economy's own path can stray.</summary>
    private static Chart WithActual(Chart chart, StudyResult result, Decomposition cut) =>
        cut.ImpactQuantities.Select(cut.Model.LabelOf).FirstOrDefault(variable => PathCharts.TitleOf(variable) == chart.Title) is { } impact && Chart.Of(result.Rows, impact + "_actual") is { } actual
            ? chart with { Traces = [chart.Traces[0] with { Name = "through the caps" }, actual.Traces[0] with { Name = "on the economy's own path" }, .. chart.Traces.Skip(1)] }
            : chart;

    private static Chart Bounds(Table queries, Decomposition cut)
    {
        double[] Column(string name) => [.. queries.Rows.Select(row => row[Array.LastIndexOf(queries.Columns, name)].Number ?? double.NaN)];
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
                Trace.Points("queries", numbers, Column(cut.Goal.Quantity.Name)) with { IsReference = true },
            ],
        };
    }
}
