namespace CouplingEngine.Core.Data;

/// <summary>
/// How much of a data file is read before it is refused. A full RCMIP table has 50 MB and under 10 million cells.
/// </summary>
internal static class DataLimits
{
    public const int FileBytes = 256 << 20;

    /// <summary>The size of all parts of a workbook together, once unpacked.</summary>
    public const int UnpackedBytes = 512 << 20;

    public const int Columns = 50_000;

    /// <summary>The length of one row, with any line breaks in its quoted cells.</summary>
    public const int RowCharacters = 4 << 20;

    public const int Series = 1_000_000;

    public const int Cells = 50_000_000;

    /// <summary>The cells of a table that becomes part of a config.</summary>
    public const int TableCells = 2_000_000;

    /// <summary>The error for a file that goes past one of these limits.</summary>
    internal static InputException Exceeded(string place, int limit, string what) =>
        new($"{place}: there are more than {limit:N0} {what}, which is the limit. Cut the file to what the run needs.");
}
