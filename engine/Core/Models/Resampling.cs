namespace CouplingEngine.Core.Models;

/// <summary>A value on one clock as a weighted sum of periods on another. After its last period, a source holds its last value.</summary>
internal static class Resampling
{
    /// <summary>A stock in <paramref name="year"/>, on the straight line between the periods around it.</summary>
    public static List<(int Period, double Weight)> Stock(Clock source, int year)
    {
        var (period, past) = Math.DivRem(Math.Min(year, source.End) - source.Start, source.Step);
        double share = (double)past / source.Step;
        return past == 0 ? [(period, 1)] : [(period, 1 - share), (period + 1, share)];
    }

    /// <summary>The mean of a flow over <paramref name="years"/> from <paramref name="year"/> on, which conserves its total.</summary>
    public static List<(int Period, double Weight)> Flow(Clock source, int year, int years)
    {
        List<(int, double)> terms = [];
        for (int from = year; from < year + years; )
        {
            int period = Math.Min((from - source.Start) / source.Step, source.Periods - 1);
            int until = period == source.Periods - 1 ? year + years : Math.Min(source.Year(period + 1), year + years);
            terms.Add((period, (double)(until - from) / years));
            from = until;
        }

        return terms;
    }
}
