namespace CouplingEngine.Core.Data;

/// <summary>The leading apostrophe that keeps a spreadsheet from taking a text for a formula, and our reader from trimming it.</summary>
public static class SpreadsheetText
{
    public static string Escape(string text) => NeedsEscape(text) ? "'" + text : text;

    internal static bool IsEscaped(ReadOnlySpan<char> cell) => cell is ['\'', .. var text] && NeedsEscape(text);

    private static bool NeedsEscape(ReadOnlySpan<char> text) =>
        text.TrimStart('\'') is [var first, ..] && (first is '=' or '+' or '-' or '@' || char.IsWhiteSpace(first) || char.IsWhiteSpace(text[^1]));
}
