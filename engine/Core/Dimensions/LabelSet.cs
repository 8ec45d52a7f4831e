namespace CouplingEngine.Core.Dimensions;

/// <summary>The labels that a dimension has in a module or a prescribed input.</summary>
internal sealed record LabelSet(string Dimension, IReadOnlyList<string> Labels)
{
    private readonly HashSet<string> _labels = [.. Labels];

    public bool Contains(string label) => _labels.Contains(label);

    /// <summary>The error message for a label that is not among these.</summary>
    public string DescribeUnknown(string label) =>
        $"there is no {Dimension} '{label}'. {Suggestion.For(label, Labels)}";

    /// <summary>The order does not count.</summary>
    public bool HasSameLabelsAs(LabelSet other) => _labels.SetEquals(other._labels);
}

/// <summary>
/// For the labels of one dimension, the label of another that each belongs to, as countries to regions.
/// </summary>
internal sealed record Membership(string Members, string Groups, IReadOnlyDictionary<string, string> GroupOf)
{
    /// <summary>Whether it comes from the user's config, and not from a preset.</summary>
    public bool IsStated { get; init; }
}
