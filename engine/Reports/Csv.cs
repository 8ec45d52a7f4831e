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
        writer.Write(
            string.Join(
                ',',
                cells.Select(cell =>
                    cell.Text is { } text ? Quote(text) : cell.Number?.ToString("R", CultureInfo.InvariantCulture)
                )
            )
        );
        writer.Write('\n');
    }

    private static string Quote(string text)
    {
        text = SpreadsheetText.Escape(text);
        return text.AsSpan().ContainsAny(NeedQuotes) || text.AsSpan().TrimEnd().Length < text.Length
            ? $"\"{text.Replace("\"", "\"\"")}\""
            : text;
    }
}
