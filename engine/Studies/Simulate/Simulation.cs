namespace CouplingEngine.Studies.Simulate;

/// <summary>One run of a model as the result of a study.</summary>
internal static class Simulation
{
    public const int CenturyEnd = 2100;

    public static StudyResult Run(Plan plan, ReadOnlySpan<double> independents, ProgressMonitor monitor)
    {
        using var run = new ForwardRun(plan, monitor);
        run.Evaluate(independents);
        return ResultOf(run);
    }

    /// <summary>The targets and the warnings of a run that has been evaluated.</summary>
    public static StudyResult ResultOf(ForwardRun run)
    {
        var (rows, fields) = ResultExtractor.Extract(run);
        return new StudyResult(Outcome.Done, Summarize(run.Plan.Model.Components))
        {
            Rows = rows,
            Fields = fields,
            Warnings = run.Warnings(),
        };
    }

    /// <summary>
    /// Heads a result with the last values of some variables, and with the figures that usually sum up a climate
    /// policy: the social cost of carbon, the warming in 2100, and its peak.
    /// </summary>
    public static StudyResult WithHeadline(this StudyResult result, params IEnumerable<string> variables)
    {
        ILookup<string, ResultRow> series = result.Rows.ToLookup(row => row.Variable);
        IEnumerable<ResultRow> warming = series[SharedQuantities.Temperature];
        ResultRow?[] figures =
        [
            .. variables.Select(variable => series[variable].LastOrDefault()),
            FirstMeaningfulPrice([.. series[SharedQuantities.SocialCost]], row => row.Value),
            warming.LastOrDefault(row => row.Year <= CenturyEnd),
            Peak(warming),
        ];
        result.Headline.AddRange(figures.OfType<ResultRow>().DistinctBy(row => (row.Variable, row.Year, row.Subcase)));
        return result;
    }

    /// <summary>
    /// The first of a series of social costs, unless it is under half of the next. That is so where the carbon cycle's
    /// initial state stands for the first period's emissions, and one more ton of them hardly reaches the air.
    /// </summary>
    public static T? FirstMeaningfulPrice<T>(IReadOnlyList<T> prices, Func<T, double> valueOf)
        where T : class
    {
        bool firstIsTooLow = prices.Count > 1 && Math.Abs(valueOf(prices[0])) < 0.5 * Math.Abs(valueOf(prices[1]));
        return prices.ElementAtOrDefault(firstIsTooLow ? 1 : 0);
    }

    private static string Summarize(IReadOnlyList<Component> components)
    {
        string modules = components.Count == 1 ? "module" : "modules";
        int start = components.Min(component => component.Clock.Start);
        int end = components.Max(component => component.Clock.End);
        return $"Simulated {components.Count} {modules} from {start} to {end}.";
    }

    private static ResultRow? Peak(IEnumerable<ResultRow> warming)
    {
        if (warming.MaxBy(row => row.Value) is not { } warmest)
        {
            return null;
        }

        bool isStillRising = warmest == warming.Last();
        return warmest with
        {
            Label = isStillRising ? $"warming at the end, in {warmest.Year}" : $"peak warming, in {warmest.Year}",
        };
    }
}
