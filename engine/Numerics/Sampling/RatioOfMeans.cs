namespace CouplingEngine.Numerics.Sampling;

/// <summary>
/// The mean of one stream of numbers divided by that of another, with its uncertainty by the delta method.
/// </summary>
internal sealed class RatioOfMeans
{
    /// <summary>The 97.5% quantile of the standard normal distribution.</summary>
    private const double NormalQuantile975 = 1.959964;

    private double _numeratorSum;
    private double _denominatorSum;
    private double _numeratorSquares;
    private double _crossProducts;
    private double _denominatorSquares;

    /// <summary>NaN while the denominators sum to zero.</summary>
    public double Value => _numeratorSum / _denominatorSum;

    /// <summary>Half the width of the 95% confidence interval.</summary>
    public double ConfidenceHalfWidth
    {
        get
        {
            // Σ (numerator − ratio × denominator)², multiplied out. Rounding can take it below zero.
            double ratio = Value;
            double residualSquares =
                _numeratorSquares - 2 * ratio * _crossProducts + ratio * ratio * _denominatorSquares;
            return NormalQuantile975 * Math.Sqrt(Math.Max(0, residualSquares)) / Math.Abs(_denominatorSum);
        }
    }

    internal void Add(double numerator, double denominator)
    {
        _numeratorSum += numerator;
        _denominatorSum += denominator;
        _numeratorSquares += numerator * numerator;
        _crossProducts += numerator * denominator;
        _denominatorSquares += denominator * denominator;
    }
}
