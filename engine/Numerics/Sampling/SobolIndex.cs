namespace CouplingEngine.Numerics.Sampling;

/// <summary>
/// The share of a result's variance that one input explains: alone (Saltelli et al. 2010), and with all its interactions (Jansen 1999).
/// </summary>
/// <param name="center">Near the result's mean. Taking it off lowers the estimator's noise.</param>
internal sealed class SobolIndex(double center)
{
    public RatioOfMeans FirstOrder { get; } = new();

    public RatioOfMeans Total { get; } = new();

    /// <param name="first">The result of one draw.</param>
    /// <param name="second">That of an independent draw.</param>
    /// <param name="mixed">That of the first draw with this one input taken from the second.</param>
    public void Add(double first, double second, double mixed)
    {
        double variance = (first - second) * (first - second) / 2;
        FirstOrder.Add((second - center) * (mixed - first), variance);
        Total.Add((mixed - first) * (mixed - first) / 2, variance);
    }
}

/// <summary>The mean of one stream over that of another, with its uncertainty by the delta method.</summary>
internal sealed class RatioOfMeans
{
    private const double Normal975 = 1.959964;
    private double _top,
        _bottom,
        _topSquares,
        _products,
        _bottomSquares;

    /// <summary>NaN while the second stream sums to zero.</summary>
    public double Value => _top / _bottom;

    /// <summary>Half the width of the 95% interval.</summary>
    public double Margin =>
        Normal975
        * Math.Sqrt(Math.Max(0, _topSquares - 2 * Value * _products + Value * Value * _bottomSquares))
        / Math.Abs(_bottom);

    internal void Add(double top, double bottom)
    {
        _top += top;
        _bottom += bottom;
        _topSquares += top * top;
        _products += top * bottom;
        _bottomSquares += bottom * bottom;
    }
}
