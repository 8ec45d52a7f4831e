namespace CouplingEngine.Numerics.Sampling;

/// <summary>Estimates the share of a result's variance that one input explains.</summary>
/// <param name="center">A value near the result's mean. Subtracting it lowers the estimator's noise.</param>
internal sealed class SobolIndex(double center)
{
    /// <summary>The share that the input explains alone (Saltelli et al. 2010).</summary>
    public RatioOfMeans FirstOrder { get; } = new();

    /// <summary>The share that it explains with all its interactions (Jansen 1999).</summary>
    public RatioOfMeans Total { get; } = new();

    /// <param name="first">The result of one draw.</param>
    /// <param name="second">The result of an independent draw.</param>
    /// <param name="mixed">The result of the first draw with this one input taken from the second.</param>
    public void Add(double first, double second, double mixed)
    {
        double variance = (first - second) * (first - second) / 2;
        double effectOfInput = mixed - first;
        FirstOrder.Add((second - center) * effectOfInput, variance);
        Total.Add(effectOfInput * effectOfInput / 2, variance);
    }
}
