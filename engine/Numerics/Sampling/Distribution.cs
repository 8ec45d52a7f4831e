using NormalDistribution = MathNet.Numerics.Distributions.Normal;
using TriangularDistribution = MathNet.Numerics.Distributions.Triangular;

namespace CouplingEngine.Numerics.Sampling;

/// <summary>
/// The probability distribution of one number. It is given by its quantile function, so that every
/// <see cref="Design"/> can draw from it (inverse transform sampling). Immutable.
/// </summary>
internal sealed class Distribution
{
    private readonly Func<double, double> _probabilityAtMost;
    private readonly Func<double, double> _probabilityBelow;
    private readonly Func<double, double> _quantile;

    /// <param name="probabilityAtMost">The cumulative distribution function.</param>
    /// <param name="quantile">Its inverse.</param>
    /// <param name="probabilityBelow">Needed only where single values have a probability of their own.</param>
    private Distribution(
        double lowest,
        double highest,
        Func<double, double> probabilityAtMost,
        Func<double, double> quantile,
        Func<double, double>? probabilityBelow = null
    )
    {
        Lowest = lowest;
        Highest = highest;
        _probabilityAtMost = probabilityAtMost;
        _quantile = quantile;
        _probabilityBelow = probabilityBelow ?? probabilityAtMost;
    }

    public double Lowest { get; }

    public double Highest { get; }

    public static Distribution Normal(double mean, double deviation) =>
        new(
            lowest: double.NegativeInfinity,
            highest: double.PositiveInfinity,
            probabilityAtMost: value => NormalDistribution.CDF(mean, deviation, value),
            quantile: share => NormalDistribution.InvCDF(mean, deviation, share)
        );

    /// <param name="deviation">The standard deviation of the natural logarithm.</param>
    public static Distribution LogNormal(double median, double deviation)
    {
        return new Distribution(lowest: 0, highest: double.PositiveInfinity, ProbabilityAtMost, Quantile);

        double ProbabilityAtMost(double value) =>
            value <= 0 ? 0 : NormalDistribution.CDF(mean: 0, deviation, Math.Log(value / median));

        double Quantile(double share) => median * Math.Exp(NormalDistribution.InvCDF(mean: 0, deviation, share));
    }

    public static Distribution Uniform(double min, double max) =>
        new(
            lowest: min,
            highest: max,
            probabilityAtMost: value => Math.Clamp((value - min) / (max - min), 0, 1),
            quantile: share => double.Lerp(min, max, share)
        );

    public static Distribution Triangular(double min, double mode, double max) =>
        new(
            lowest: min,
            highest: max,
            probabilityAtMost: value => TriangularDistribution.CDF(min, max, mode, value),
            quantile: share => TriangularDistribution.InvCDF(min, max, mode, share)
        );

    /// <param name="weights">Positive, and of any sum.</param>
    public static Distribution Discrete(IEnumerable<double> values, IEnumerable<double> weights)
    {
        (double Value, double Weight)[] points = [.. values.Zip(weights).Order()];
        double totalWeight = points.Sum(point => point.Weight);

        double[] cumulative = new double[points.Length];
        double weightSoFar = 0;
        for (int i = 0; i < points.Length; i++)
        {
            weightSoFar += points[i].Weight;
            cumulative[i] = weightSoFar / totalWeight;
        }

        return new Distribution(points[0].Value, points[^1].Value, ProbabilityAtMost, Quantile, ProbabilityBelow);

        double ProbabilityAtMost(double value) =>
            points.Where(point => point.Value <= value).Sum(point => point.Weight) / totalWeight;

        double ProbabilityBelow(double value) =>
            points.Where(point => point.Value < value).Sum(point => point.Weight) / totalWeight;

        double Quantile(double share)
        {
            int found = Array.BinarySearch(cumulative, share);
            int firstToReach = found < 0 ? ~found : found;
            return points[Math.Min(firstToReach, points.Length - 1)].Value;
        }
    }

    /// <summary>
    /// The sensitivity <paramref name="reference"/>/(1 − f) of Roe and Baker (2007), where the feedback f is normal and
    /// truncated at 1.
    /// </summary>
    /// <param name="mean">The mean of f.</param>
    /// <param name="deviation">The standard deviation of f.</param>
    /// <param name="reference">The sensitivity without feedback.</param>
    public static Distribution RoeBaker(double mean, double deviation, double reference)
    {
        Distribution feedback = Normal(mean, deviation).TruncatedTo(double.NegativeInfinity, 1);
        return new Distribution(lowest: 0, highest: double.PositiveInfinity, ProbabilityAtMost, Quantile);

        double ProbabilityAtMost(double value) => value <= 0 ? 0 : feedback._probabilityAtMost(1 - reference / value);

        double Quantile(double share) => reference / (1 - feedback.Quantile(share));
    }

    /// <summary>The value below which a share <paramref name="p"/> lies, for p strictly between 0 and 1.</summary>
    public double Quantile(double p) => Math.Clamp(_quantile(p), Lowest, Highest);

    /// <summary>The probability of a value between two bounds, both included.</summary>
    public double ProbabilityBetween(double min, double max) => _probabilityAtMost(max) - _probabilityBelow(min);

    /// <summary>
    /// The truncated distribution: this one, given that the value lies between two bounds. They must enclose some
    /// probability, and none piles up at them.
    /// </summary>
    public Distribution TruncatedTo(double min, double max)
    {
        double massBelow = _probabilityBelow(min);
        double massWithin = ProbabilityBetween(min, max);
        double lowest = Math.Max(Lowest, min);
        double highest = Math.Min(Highest, max);
        return new Distribution(lowest, highest, ProbabilityAtMost, TruncatedQuantile, ProbabilityBelow);

        double ProbabilityAtMost(double value) => Rescale(_probabilityAtMost(value));

        double ProbabilityBelow(double value) => Rescale(_probabilityBelow(value));

        double TruncatedQuantile(double share) => _quantile(massBelow + share * massWithin);

        double Rescale(double probability) => Math.Clamp((probability - massBelow) / massWithin, 0, 1);
    }
}
