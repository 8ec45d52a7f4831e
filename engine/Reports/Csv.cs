using System.Globalization;

namespace CouplingEngine.Reports;

/// <summary>Writes CSV as RFC 4180 has it, with numbers that read back exactly.</summary>
public static class Csv
{
    public static void WriteRow(TextWriter writer, params IEnumerable<Cell> cells)
    {
        writer.Write(string.Join(',', cells.Select(cell => cell.Text is { } text ? Quote(text) : cell.Number?.ToString("R", CultureInfo.InvariantCulture))));
        writer.Write('\n');
    }

    private static string Quote(string text)
    {
        // A spreadsheet would take such a cell for a formula.
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return text.Any(",;\"\n\r\t".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
