using Law = CouplingEngine.Numerics.Sampling.Distribution;

namespace CouplingEngine.Studies.Sample;

internal enum DistributionKind
{
    Normal,
    Lognormal,
    Uniform,
    Triangular,
    Discrete,
    RoeBaker,
}

/// <summary>One entry of a sample's <c>vary</c>.</summary>
internal sealed class UncertaintyKeys : ConfigSection
{
    /// <summary>Less than this cannot be drawn from accurately, and is surely a mistake.</summary>
    private const double LeastMass = 1e-9;

    [Description("what is uncertain, as MODULE.PARAMETER, or as the path of any number in the config.")]
    public required string Parameter { get; init; }

    [Description("The shape of its distribution.")]
    public DistributionKind? Distribution { get; init; }

    [Description("In place of a distribution, the column of 'members' that holds its values.")]
    public string? Column { get; init; }

    [Description("Multiplies that column.")]
    public double Factor { get; init; } = 1;

    [Description("The mean of a normal distribution; for roe_baker, that of the feedback factor.")]
    public double? Mean { get; init; }

    [Description(
        "The standard deviation; for lognormal that of the natural logarithm, and for roe_baker that of the feedback factor."
    )]
    [Range(1e-300, double.MaxValue)]
    public double? Sd { get; init; }

    [Description("The median of a lognormal distribution.")]
    [Range(1e-300, double.MaxValue)]
    public double? Median { get; init; }

    [Description("The peak of a triangular distribution.")]
    public double? Mode { get; init; }

    [Description("For roe_baker, the sensitivity without feedbacks, about 1.2 K.")]
    [Range(1e-300, double.MaxValue)]
    public double? Reference { get; init; }

    [Description("The values of a discrete distribution.")]
    public double[]? Values { get; init; }

    [Description("Their weights; by default equal.")]
    public double[]? Weights { get; init; }

    [Description("The lowest value. It truncates a distribution that would reach lower.")]
    public double? Min { get; init; }

    [Description("The highest value. It truncates a distribution that would reach higher.")]
    public double? Max { get; init; }

    /// <summary>Null where the values come from a column.</summary>
    public Law? ToDistribution()
    {
        if (Distribution is null)
        {
            return Column is null
                ? throw Error("", "'distribution' is missing. Add it, or name a 'column' of the members.")
                : Takes<Law?>(() => null, "column", "factor");
        }

        if (Min >= Max)
        {
            throw Error("max", $"{Max} is not above 'min', {Min}. Widen the range.");
        }

        Law whole = Distribution switch
        {
            DistributionKind.Normal => Takes(() => Law.Normal(Need("mean"), Need("sd")), "mean", "sd"),
            DistributionKind.Lognormal => Takes(() => Law.LogNormal(Need("median"), Need("sd")), "median", "sd"),
            DistributionKind.Uniform => Takes(() => Law.Uniform(Need("min"), Need("max"))),
            DistributionKind.Triangular => Takes(Triangular, "mode"),
            DistributionKind.Discrete => Takes(Discrete, "values", "weights"),
            _ => Takes(RoeBaker, "mean", "sd", "reference"),
        };
        var (min, max) = (Min ?? double.NegativeInfinity, Max ?? double.PositiveInfinity);
        return whole.ProbabilityBetween(min, max) >= LeastMass
            ? whole.TruncatedTo(min, max)
            : throw Error("", "the distribution has next to nothing between 'min' and 'max'. Widen them.");
    }

    private T Takes<T>(Func<T> make, params string[] keys)
    {
        NodeOf("")
            .AllowOnly(["parameter", .. keys, .. Distribution is null ? [] : (string[])["distribution", "min", "max"]]);
        return make();
    }

    private ConfigNode Stated(string key) =>
        NodeOf("").Require(key, $"A {NodeOf("distribution").Text} distribution needs it.");

    private double Need(string key) => Stated(key).Number;

    private Law Triangular() =>
        Law.Triangular(Need("min"), Stated("mode").NumberWithin(Need("min"), Need("max")), Need("max"));

    private Law RoeBaker() =>
        Law.RoeBaker(Stated("mean").NumberWithin(double.NegativeInfinity, 1), Need("sd"), Need("reference"));

    private Law Discrete()
    {
        double[] values =
            Stated("values").Items.Count > 0
                ? Values!
                : throw Error("values", "the list is empty. Give at least one value.");
        double[] weights = Weights ?? [.. values.Select(_ => 1.0)];
        return weights.Length == values.Length && weights.All(weight => weight > 0)
            ? Law.Discrete(values, weights)
            : throw NodeOf("weights").Expected($"one weight above zero for each of the {values.Length} values");
    }
}
