namespace CouplingEngine.Studies.Decide;

/// <summary>One entry of <c>information</c>: an observation or a forecast to put a value on.</summary>
internal sealed class InformationKeys : ConfigSection
{
    [Description("the chance nodes that become known.")]
    public required string[] About { get; init; }

    [Description("The decision before which they do; by default the first.")]
    public string? Before { get; init; }

    [Description("""Reveals only what would happen under these options, as in { "policy": "wait" }.""")]
    public Dictionary<string, ConfigNode> If { get; init; } = [];

    [Description("Makes it a forecast that is right with this probability, and otherwise evenly wrong.")]
    [Range(0.0, 1.0)]
    public double? Accuracy { get; init; }

    [Description(
        "Makes it a forecast with these probabilities: a row for each true state, "
            + "and a column for each state that it may name."
    )]
    public double[][]? Likelihood { get; init; }
}
