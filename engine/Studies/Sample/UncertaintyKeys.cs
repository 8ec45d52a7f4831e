namespace CouplingEngine.Studies.Sample;

/// <summary>The distributions that a config can name.</summary>
internal enum DistributionKind
{
    Normal,
    Lognormal,
    Uniform,
    Triangular,
    Discrete,
    RoeBaker,
}

/// <summary>One entry of a sample's <c>vary</c>: an uncertain number, with a distribution or a column.</summary>
internal sealed class UncertaintyKeys : ConfigSection
{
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
        "The standard deviation; for lognormal that of the natural logarithm, "
            + "and for roe_baker that of the feedback factor."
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
}
