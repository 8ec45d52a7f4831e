using System.Text;

namespace CouplingEngine.Reports;

/// <summary>As much of a <c>results.csv</c> as a page can hold.</summary>
/// <param name="IsAbridged">Whether the file has more.</param>
internal sealed record ResultsExcerpt(byte[] Bytes, bool IsAbridged)
{
    // More would make the page slow to open.
    public const int MaxValues = 200_000;
    private const int MaxBytes = 16 << 20;

    private const int VariableColumn = 1;
    private const int YearColumn = 3;

    /// <summary>
    /// The beginning of the file. Paths by label would crowd out the later cases, so they get only the room that the
    /// other rows leave, a whole variable at a time.
    /// </summary>
    public static ResultsExcerpt Of(Stream results)
    {
        string header = RowsOf(results).FirstOrDefault("");
        bool hasDimensions = CellsOf(header).Count > ResultTables.UsualColumns.Length;
        return hasDimensions ? WithPathsThatFit(results, header) : Beginning(results);
    }

    private static ResultsExcerpt Beginning(Stream results)
    {
        results.Position = 0;
        byte[] bytes = new byte[Math.Min(results.Length, MaxBytes)];
        results.ReadExactly(bytes);
        if (bytes.Length == results.Length)
        {
            return new ResultsExcerpt(bytes, IsAbridged: false);
        }

        int lastLineEnd = bytes.AsSpan().LastIndexOf((byte)'\n');
        return new ResultsExcerpt(bytes[..lastLineEnd], IsAbridged: true);
    }

    private static ResultsExcerpt WithPathsThatFit(Stream results, string header)
    {
        var rowCounts = RowsOf(results).Skip(1).CountBy(PathByLabelIn).ToArray();
        HashSet<string> kept = [];
        int room = MaxValues;
        foreach (var (variable, count) in rowCounts.OrderBy(entry => entry.Key != ""))
        {
            if (variable == "" || count <= room)
            {
                kept.Add(variable);
                room -= count;
            }
        }

        var keptRows = RowsOf(results).Skip(1).Where(row => kept.Contains(PathByLabelIn(row)));
        string text = string.Join('\n', keptRows.Take(MaxValues).Prepend(header));
        return new ResultsExcerpt(Encoding.UTF8.GetBytes(text), IsAbridged: room < 0 || kept.Count < rowCounts.Length);
    }

    /// <summary>The variable of a row that has a year and a label; empty for any other row.</summary>
    private static string PathByLabelIn(string row)
    {
        List<Range> cells = CellsOf(row);
        int firstLabel = ResultTables.UsualColumns.Length;
        bool hasLabel = cells.Count > firstLabel && row.AsSpan(cells[firstLabel].Start).ContainsAnyExcept(',');
        return hasLabel && row.AsSpan(cells[YearColumn]).Length > 0 ? row[cells[VariableColumn]] : "";
    }

    private static List<Range> CellsOf(string row)
    {
        List<Range> cells = [];
        bool isQuoted = false;
        int start = 0;
        for (int position = 0; position < row.Length; position++)
        {
            isQuoted ^= row[position] == '"';
            if (row[position] == ',' && !isQuoted)
            {
                cells.Add(start..position);
                start = position + 1;
            }
        }

        cells.Add(start..);
        return cells;
    }

    private static IEnumerable<string> RowsOf(Stream results)
    {
        results.Position = 0;
        using var reader = new StreamReader(results, leaveOpen: true);
        while (reader.ReadLine() is { } row)
        {
            // A quoted cell may hold a line break.
            while (row.AsSpan().Count('"') % 2 == 1 && reader.ReadLine() is { } rest)
            {
                row += "\n" + rest;
            }

            yield return row;
        }
    }
}
