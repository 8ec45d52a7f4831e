namespace CouplingEngine.Core.Data;

/// <param name="Number">As an editor or a spreadsheet counts it.</param>
/// <param name="Cells">Trimmed, and not all empty.</param>
/// <param name="IsComment">It began with <c>#</c>, which is taken off.</param>
internal readonly record struct Row(int Number, string[] Cells, bool IsComment = false)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
}

/// <summary>A grid of text: a delimited file, or one sheet of a workbook. Its rows are read as they are needed.</summary>
/// <param name="Name">Null for a text file.</param>
/// <param name="IsAligned">Spaces part the cells, so that an empty cell cannot be seen.</param>
internal sealed record Sheet(string Path, string? Name, IEnumerable<Row> Rows, DecimalMark Mark, bool IsAligned = false)
{
    /// <summary>Each sheet's rows must be read before the next sheet is asked for.</summary>
    public static IEnumerable<Sheet> AllOf(byte[] bytes, string path) =>
        bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
            ? Workbook.Read(bytes, path)
            : [DelimitedText.Read(bytes, path)];

    public string Place(int row) => $"{Path}{(Name is null ? "" : $", sheet '{Name}'")}, row {row}";
}
