namespace CouplingEngine.Studies.Compare;

/// <summary>The paths of both runs together, and the gain in consumption that makes the benefit.</summary>
internal static class DifferenceCharts
{
    public static List<Chart> Of(StudyResult policy, StudyResult baseline, List<ResultRow> differences) =>
        [
            .. Chart.Of(differences, SharedQuantities.Consumption, "Gain in consumption") is { } gain
                ? [gain]
                : Array.Empty<Chart>(),
            .. policy.Charts.Select(chart =>
                chart with
                {
                    Traces =
                    [
                        .. chart.Traces,
                        .. baseline
                            .Charts.Where(other => other.Title == chart.Title && other.Y == chart.Y)
                            .SelectMany(other => other.Traces.Take(1))
                            .Select(trace => trace with { Name = "baseline", IsReference = true }),
                    ],
                }
            ),
        ];
}
