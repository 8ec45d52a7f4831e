namespace CouplingEngine.Studies.Compare;

/// <summary>The gain in consumption that makes the benefit, and the paths of both runs together.</summary>
internal static class DifferenceCharts
{
    public static List<Chart> Draw(StudyResult policy, StudyResult baseline, List<ResultRow> differences)
    {
        List<Chart> charts = [];
        if (Chart.Of(differences, SharedQuantities.Consumption, "Gain in consumption") is { } gain)
        {
            charts.Add(gain);
        }

        charts.AddRange(policy.Charts.Select(chart => WithBaseline(chart, baseline)));
        return charts;
    }

    private static Chart WithBaseline(Chart chart, StudyResult baseline)
    {
        var counterparts = baseline.Charts.Where(other => other.Title == chart.Title && other.Y == chart.Y);
        var paths = counterparts.SelectMany(other => other.Traces.Take(1));
        var references = paths.Select(path => path with { Name = "baseline", IsReference = true });
        return chart with { Traces = [.. chart.Traces, .. references] };
    }
}
