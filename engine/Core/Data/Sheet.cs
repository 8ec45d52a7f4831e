namespace CouplingEngine.Core.Data;

/// <summary>One row of a <see cref="Sheet"/>.</summary>
/// <param name="Number">As an editor or a spreadsheet counts it.</param>
/// <param name="Cells">Trimmed, and not all empty.</param>
/// <param name="IsComment">It began with <c>#</c>, which is taken off.</param>
internal readonly record struct Row(int Number, string[] Cells, bool IsComment = false)
{
    /// <summary>Empty past the end of the row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
}

/// <summary>
/// A grid of text: a delimited file, or one sheet of a workbook. Its rows are read as they are needed.
/// </summary>
/// <param name="Name">Null for a text file.</param>
/// <param name="IsAligned">Spaces separate the cells, so that an empty cell cannot be seen.</param>
internal sealed record Sheet(
    string Path,
    string? Name,
    IEnumerable<Row> Rows,
    DecimalMark DecimalMark,
    bool IsAligned = false
)
{
    public bool IsInWorkbook => Name is not null;

    /// <summary>The file and the sheet, for messages.</summary>
    public string Place => IsInWorkbook ? $"{Path}, sheet '{Name}'" : Path;

    /// <summary>The sheets of a file. Each sheet's rows must be read before the next sheet is asked for.</summary>
    public static IEnumerable<Sheet> ReadAll(byte[] bytes, string path) =>
        Workbook.IsWorkbook(bytes) ? Workbook.Read(bytes, path) : [DelimitedText.Read(bytes, path)];

    public string PlaceOf(int row) => $"{Place}, row {row}";
}
