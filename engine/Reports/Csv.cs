using System.Buffers;
using System.Globalization;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Reports;

/// <summary>Writes CSV as RFC 4180 has it, with numbers that read back exactly.</summary>
internal static class Csv
{
    /// <summary>Other programs' separators too, and the mark of a comment.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\n\r\t#");

    public static void WriteRow(TextWriter writer, params IEnumerable<Cell> cells)
    {
        writer.Write(string.Join(',', cells.Select(Format)));
        writer.Write('\n');
    }

    private static string? Format(Cell cell) =>
        cell.Text is null ? cell.Number?.ToString("R", CultureInfo.InvariantCulture) : FormatText(cell.Text);

    private static string FormatText(string text)
    {
        string escaped = SpreadsheetText.Escape(text);
        bool endsInSpace = escaped.Length > 0 && char.IsWhiteSpace(escaped[^1]);
        if (!endsInSpace && !escaped.AsSpan().ContainsAny(NeedQuotes))
        {
            return escaped;
        }

        return '"' + escaped.Replace("\"", "\"\"") + '"';
    }
}
