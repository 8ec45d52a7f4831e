namespace CouplingEngine.Studies.Compare;

/// <summary>The gain in consumption that makes the benefit, the paths of both runs, and differences by label.</summary>
internal static class DifferenceCharts
{
    public static List<Chart> Draw(StudyResult policy, StudyResult baseline, List<ResultRow> differences)
    {
        List<Chart> charts = [];
        if (Chart.Of(differences, SharedQuantities.Consumption, "Gain in consumption") is { } gain)
        {
            charts.Add(gain);
        }

        foreach (Chart chart in policy.Charts)
        {
            if ((chart.ByLabel is null ? WithBaseline(chart, baseline) : LessBaseline(chart, baseline)) is { } compared)
            {
                charts.Add(compared);
            }
        }

        return charts;
    }

    /// <summary>Two lines for each label would be too many. Null if the baseline has other labels or years.</summary>
    private static Chart? LessBaseline(Chart chart, StudyResult baseline)
    {
        LabeledValues own = chart.ByLabel!;
        LabeledValues? other = baseline.Charts.Find(other => other.Title == chart.Title && other.Y == chart.Y)?.ByLabel;
        if (other is null || !own.Labels.SequenceEqual(other.Labels) || !own.Years.SequenceEqual(other.Years))
        {
            return null;
        }

        LabeledValues differences = own with
        {
            View = own.View == LabelView.Gains ? LabelView.Bars : own.View,
            Values = [.. own.Values.Zip(other.Values, Subtract)],
            Yardstick = null,
        };
        return chart with { Title = $"{chart.Title}, less the baseline's", ByLabel = differences };
    }

    private static double[] Subtract(double[] policy, double[] baseline) =>
        [.. policy.Zip(baseline, (own, other) => own - other)];

    private static Chart WithBaseline(Chart chart, StudyResult baseline)
    {
        var counterparts = baseline.Charts.Where(other => other.Title == chart.Title && other.Y == chart.Y);
        var paths = counterparts.SelectMany(other => other.Traces.Take(1));
        var references = paths.Select(path => path with { Name = "baseline", IsReference = true });
        return chart with { Traces = [.. chart.Traces, .. references] };
    }
}
