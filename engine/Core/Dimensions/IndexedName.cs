namespace CouplingEngine.Core.Dimensions;

/// <summary>The name of one element, such as <c>capital[EU]</c>, as configs, messages and studies write it.</summary>
/// <param name="Label">Null for a name that has none.</param>
internal readonly record struct IndexedName(string Name, string? Label)
{
    /// <summary>In place of a label: all of them, or all that have no value of their own.</summary>
    public const string EveryLabel = "*";

    /// <summary>Takes the label from the end of a name. A whole number in brackets is a position in a list.</summary>
    public static IndexedName Parse(string text)
    {
        int open = text.LastIndexOf('[');
        if (open < 0 || !text.EndsWith(']'))
        {
            return new IndexedName(text, Label: null);
        }

        string label = text[(open + 1)..^1];
        return int.TryParse(label, out _) ? new IndexedName(text, Label: null) : new IndexedName(text[..open], label);
    }

    /// <summary>Such as <c>capital_mean[EU]</c> for <c>capital[EU]</c> and <c>_mean</c>.</summary>
    public static string WithSuffix(string text, string suffix)
    {
        IndexedName parsed = Parse(text);
        return (parsed with { Name = parsed.Name + suffix }).ToString();
    }

    public override string ToString() => Label is null ? Name : $"{Name}[{Label}]";
}
