namespace CouplingEngine.Core.Results;

/// <summary>How <see cref="LabeledValues"/> are shown.</summary>
public enum LabelView
{
    /// <summary>A line over the years for each label that the reader picks, and any one year on a map.</summary>
    Paths,

    /// <summary>One value for each label, as the color of its countries.</summary>
    Map,

    /// <summary>One value for each label, as bars that are ordered by size and colored by sign.</summary>
    Bars,

    /// <summary>One value for each label, shown only as the difference from that of another case.</summary>
    Gains,
}

/// <summary>The values of one quantity for the labels of a dimension. The chart's Y axis has their unit.</summary>
/// <param name="Years">Empty where each label has one value.</param>
/// <param name="Values">For each label, its value in each year. NaN where there is none.</param>
public sealed record LabeledValues(LabelView View, string Dimension, string[] Labels, int[] Years, double[][] Values)
{
    /// <summary>For each label, the ISO 3166 alpha-3 codes of its countries. Empty where there is no map.</summary>
    public string[][] Countries { get; init; } = [];

    /// <summary>For gains, what decides whether two cases can be compared.</summary>
    public Yardstick? Yardstick { get; init; }
}

/// <summary>How a case has measured a quantity such as welfare.</summary>
/// <param name="Variable">The quantity's name.</param>
/// <param name="Definition">A difference between two cases means nothing unless this is the same in both.</param>
/// <param name="Keys">A digest of each other key of the module that gives it, so that changes can be named.</param>
public sealed record Yardstick(string Variable, string Definition, IReadOnlyDictionary<string, string> Keys);
