namespace CouplingEngine.Core;

/// <summary>Keeps lists short enough for an error message or a warning.</summary>
internal static class MessageText
{
    /// <summary>The first few items and a count of the rest, as in "a, b, c and 12 more".</summary>
    public static string List(IReadOnlyCollection<string?> items, int maxListed)
    {
        string listed = string.Join(", ", items.Take(maxListed));
        return items.Count > maxListed ? $"{listed} and {items.Count - maxListed} more" : listed;
    }
}
