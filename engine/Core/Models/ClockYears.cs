namespace CouplingEngine.Core.Models;

/// <summary>Lists the years of a <see cref="Clock"/>.</summary>
internal static class ClockYears
{
    /// <summary>The year in which each period begins.</summary>
    public static IEnumerable<int> YearsOfPeriods(this Clock clock) =>
        Enumerable.Range(0, clock.Periods).Select(clock.Year);
}
