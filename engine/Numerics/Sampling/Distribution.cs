using Gauss = MathNet.Numerics.Distributions.Normal;
using Triangle = MathNet.Numerics.Distributions.Triangular;

namespace CouplingEngine.Numerics.Sampling;

/// <summary>A distribution of one number, known by its quantiles, so that every design can draw from it. Immutable.</summary>
internal sealed class Distribution
{
    private readonly Func<double, double> _below,
        _atMost,
        _quantile;

    /// <param name="below">The probability of less than a value, where that differs from <paramref name="atMost"/>.</param>
    private Distribution(
        double lowest,
        double highest,
        Func<double, double> atMost,
        Func<double, double> quantile,
        Func<double, double>? below = null
    ) => (Lowest, Highest, _atMost, _quantile, _below) = (lowest, highest, atMost, quantile, below ?? atMost);

    public double Lowest { get; }

    public double Highest { get; }

    public static Distribution Normal(double mean, double deviation) =>
        new(
            double.NegativeInfinity,
            double.PositiveInfinity,
            x => Gauss.CDF(mean, deviation, x),
            p => Gauss.InvCDF(mean, deviation, p)
        );

    /// <param name="deviation">That of the natural logarithm.</param>
    public static Distribution LogNormal(double median, double deviation) =>
        new(
            0,
            double.PositiveInfinity,
            x => x <= 0 ? 0 : Gauss.CDF(0, deviation, Math.Log(x / median)),
            p => median * Math.Exp(Gauss.InvCDF(0, deviation, p))
        );

    public static Distribution Uniform(double min, double max) =>
        new(min, max, x => Math.Clamp((x - min) / (max - min), 0, 1), p => double.Lerp(min, max, p));

    public static Distribution Triangular(double min, double mode, double max) =>
        new(min, max, x => Triangle.CDF(min, max, mode, x), p => Triangle.InvCDF(min, max, mode, p));

    /// <param name="weights">Positive, and of any sum.</param>
    public static Distribution Discrete(IEnumerable<double> values, IEnumerable<double> weights)
    {
        (double Value, double Weight)[] points = [.. values.Zip(weights).Order()];
        double total = points.Sum(point => point.Weight),
            sum = 0;
        double[] cumulative = Array.ConvertAll(points, point => (sum += point.Weight) / total);
        return new Distribution(
            points[0].Value,
            points[^1].Value,
            x => points.Where(point => point.Value <= x).Sum(point => point.Weight) / total,
            Quantile,
            x => points.Where(point => point.Value < x).Sum(point => point.Weight) / total
        );

        double Quantile(double p) =>
            Array.BinarySearch(cumulative, p) is var found
                ? points[Math.Min(found < 0 ? ~found : found, points.Length - 1)].Value
                : 0;
    }

    /// <summary>The sensitivity <paramref name="reference"/>/(1 − f) of Roe and Baker (2007), for a normal f that is below 1.</summary>
    public static Distribution RoeBaker(double mean, double deviation, double reference)
    {
        Distribution feedback = Normal(mean, deviation).Between(double.NegativeInfinity, 1);
        return new Distribution(
            0,
            double.PositiveInfinity,
            x => x <= 0 ? 0 : feedback._atMost(1 - reference / x),
            p => reference / (1 - feedback.Quantile(p))
        );
    }

    /// <summary>The value below which a share <paramref name="p"/> lies, for p strictly between 0 and 1.</summary>
    public double Quantile(double p) => Math.Clamp(_quantile(p), Lowest, Highest);

    /// <summary>The probability of a value from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public double MassBetween(double min, double max) => _atMost(max) - _below(min);

    /// <summary>This distribution given that the value lies between two bounds, which must enclose some mass. Nothing piles up at them.</summary>
    public Distribution Between(double min, double max)
    {
        double before = _below(min),
            mass = MassBetween(min, max);
        return new Distribution(
            Math.Max(Lowest, min),
            Math.Min(Highest, max),
            x => Math.Clamp((_atMost(x) - before) / mass, 0, 1),
            p => _quantile(before + p * mass),
            x => Math.Clamp((_below(x) - before) / mass, 0, 1)
        );
    }
}
