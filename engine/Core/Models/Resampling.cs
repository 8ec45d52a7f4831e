namespace CouplingEngine.Core.Models;

/// <summary>
/// Expresses a value on one clock as a weighted sum of periods on another. After its last period, a source holds its
/// last value.
/// </summary>
internal static class Resampling
{
    /// <summary>A stock in <paramref name="year"/>, on the straight line between the periods around it.</summary>
    public static List<(int Period, double Weight)> Stock(Clock source, int year)
    {
        int yearsSinceStart = Math.Min(year, source.End) - source.Start;
        var (period, yearsIntoPeriod) = Math.DivRem(yearsSinceStart, source.Step);
        if (yearsIntoPeriod == 0)
        {
            return [(period, 1)];
        }

        double weightOfNext = (double)yearsIntoPeriod / source.Step;
        return [(period, 1 - weightOfNext), (period + 1, weightOfNext)];
    }

    /// <summary>
    /// The mean of a flow over <paramref name="years"/> from <paramref name="year"/> on, which conserves its total.
    /// </summary>
    public static List<(int Period, double Weight)> Flow(Clock source, int year, int years)
    {
        int lastPeriod = source.Periods - 1;
        int end = year + years;

        List<(int Period, double Weight)> terms = [];
        int overlapStart = year;
        while (overlapStart < end)
        {
            int period = Math.Min((overlapStart - source.Start) / source.Step, lastPeriod);
            int overlapEnd = period == lastPeriod ? end : Math.Min(source.Year(period + 1), end);
            double weight = (double)(overlapEnd - overlapStart) / years;
            terms.Add((period, weight));
            overlapStart = overlapEnd;
        }

        return terms;
    }
}
