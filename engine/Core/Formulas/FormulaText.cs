using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Formulas;

/// <summary>The text of a formula, which makes errors that name a place in it.</summary>
internal sealed record FormulaText(ConfigNode Node)
{
    private const int MaxQuotedLength = 60;

    public string Text => Node.Text;

    public static string Quote(string part) =>
        part.Length > MaxQuotedLength ? $"'{part[..MaxQuotedLength]}...'" : $"'{part}'";

    /// <summary>A node whose errors name the formula's key, and a part of the formula.</summary>
    public ConfigNode LocationOf(Expression part) => LocationOf(part.Start, part.Text);

    public InputException ErrorAt(Expression part, string message) => LocationOf(part).Error(message);

    public InputException ErrorAt(int position, string part, string message) =>
        LocationOf(position, part).Error(message);

    private ConfigNode LocationOf(int position, string part)
    {
        string place = $"{Node.Origin.Path}, at {Quote(part)} (character {position + 1})";
        return ConfigNode.Of(part, Node.Origin with { Path = place });
    }
}
