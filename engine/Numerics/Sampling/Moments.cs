namespace CouplingEngine.Numerics.Sampling;

/// <summary>The mean and spread of a stream of numbers, by Welford's (1962) update.</summary>
internal sealed class Moments
{
    private double _squares;

    public int Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>The sample's standard deviation; zero for one value.</summary>
    public double Deviation => Math.Sqrt(_squares / Math.Max(Count - 1, 1));

    /// <summary>That of the mean, if the values are independent.</summary>
    public double StandardError => Deviation / Math.Sqrt(Count);

    public void Add(double value)
    {
        double surprise = value - Mean;
        Mean += surprise / ++Count;
        _squares += surprise * (value - Mean);
    }
}
