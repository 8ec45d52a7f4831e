namespace CouplingEngine.Core;

/// <summary>Keeps lists short enough for an error message or a warning.</summary>
internal static class MessageText
{
    private const int MaxListedLabels = 12;

    /// <summary>The labels of a dimension, as far as a message has room for them.</summary>
    public static string Labels(IReadOnlyCollection<string> labels) => List(labels, MaxListedLabels);

    /// <summary>The first few items and a count of the rest, as in "a, b, c and 12 more".</summary>
    public static string List(IReadOnlyCollection<string?> items, int maxListed)
    {
        string listed = string.Join(", ", items.Take(maxListed));
        return items.Count > maxListed ? $"{listed} and {items.Count - maxListed} more" : listed;
    }
}
