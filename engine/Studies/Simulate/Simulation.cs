namespace CouplingEngine.Studies.Simulate;

/// <summary>One run of a model as the result of a study.</summary>
internal static class Simulation
{
    private const int CenturyEnd = 2100;

    public static StudyResult Of(Plan plan, ReadOnlySpan<double> levers, Supervision supervision)
    {
        using var run = new PlainRun(plan, supervision);
        run.Evaluate(levers);
        var (rows, fields) = Readout.Of(run);
        IReadOnlyList<Component> modules = plan.Model.Components;
        string summary = $"Simulated {modules.Count} module{(modules.Count == 1 ? "" : "s")} from {modules.Min(module => module.Clock.Start)} to {modules.Max(module => module.Clock.End)}.";
        return new StudyResult(Outcome.Done, summary) { Rows = rows, Fields = fields };
    }

    /// <summary>Heads a result with some variables at their end, and with the figures that climate policy is usually summed up in.</summary>
    public static StudyResult WithHeadline(this StudyResult result, params IEnumerable<string> variables)
    {
        ILookup<string, ResultRow> series = result.Rows.ToLookup(row => row.Variable);
        ResultRow? warmest = series["temperature"].MaxBy(row => row.Value);
        ResultRow?[] figures =
        [
            .. variables.Select(variable => series[variable].LastOrDefault()),
            series["scc"].FirstOrDefault(),
            series["temperature"].LastOrDefault(row => row.Year <= CenturyEnd),
            warmest,
        ];
        result.Headline.AddRange(figures.OfType<ResultRow>().Distinct());
        return result;
    }
}
