namespace CouplingEngine.Numerics.Sampling;

/// <summary>The mean and standard deviation of a stream of numbers, by Welford's (1962) update.</summary>
internal sealed class Moments
{
    private double _sumOfSquaredDeviations;

    public int Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>The sample's standard deviation; zero for one value.</summary>
    public double StandardDeviation => Math.Sqrt(_sumOfSquaredDeviations / Math.Max(Count - 1, 1));

    /// <summary>The standard error of the mean, if the values are independent.</summary>
    public double StandardError => StandardDeviation / Math.Sqrt(Count);

    public void Add(double value)
    {
        double fromOldMean = value - Mean;
        Count++;
        Mean += fromOldMean / Count;

        double fromNewMean = value - Mean;
        _sumOfSquaredDeviations += fromOldMean * fromNewMean;
    }
}
