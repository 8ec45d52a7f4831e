namespace CouplingEngine.Core.Data;

/// <summary>The leading apostrophe that keeps a spreadsheet from taking a text for a formula, and our reader from trimming it.</summary>
internal static class SpreadsheetText
{
    /// <summary>A byte-order mark, a space of no width and the end-of-file mark of DOS, which the reader trims like spaces.</summary>
    internal const string Invisible = "\uFEFF\u200B\u001A";

    public static string Escape(string text) => NeedsEscape(text) ? "'" + text : text;

    internal static bool IsEscaped(ReadOnlySpan<char> cell) => cell is ['\'', .. var text] && NeedsEscape(text);

    private static bool NeedsEscape(ReadOnlySpan<char> text) =>
        text.TrimStart('\'') is [var first, ..]
        && (first is '=' or '+' or '-' or '@' || IsPadding(first) || IsPadding(text[^1]));

    private static bool IsPadding(char letter) => char.IsWhiteSpace(letter) || Invisible.Contains(letter);
}
