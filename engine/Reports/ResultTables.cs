namespace CouplingEngine.Reports;

/// <summary><c>results.csv</c>, and one CSV file for each table that the studies list.</summary>
internal static class ResultTables
{
    public const string FileName = "results.csv";

    /// <summary>A run with dimensions has a column for each after these.</summary>
    public static readonly string[] UsualColumns = ["case", "variable", "unit", "year", "value"];

    public static IEnumerable<OutputFile> Of(RunRecord run)
    {
        yield return OutputFile.Text(FileName, writer => WriteResults(writer, run));

        var tablesByName =
            from studyCase in run.Cases
            from table in studyCase.Result.Tables
            group new TableOfCase(studyCase.Name, table) by table.Name;
        foreach (IGrouping<string, TableOfCase> tables in tablesByName)
        {
            yield return OutputFile.Text(FileNameOf(tables.Key), writer => WriteTables(writer, [.. tables]));
        }
    }

    public static string FileNameOf(string table) => $"{table}.csv";

    private static void WriteResults(TextWriter writer, RunRecord run)
    {
        ResultNames[] names = [.. run.Cases.Select(each => new ResultNames(each.Model, each.Result.Rows))];
        string[] dimensions = [.. names.SelectMany(ofCase => ofCase.Dimensions).Distinct()];
        Csv.WriteRow(writer, UsualColumns.Concat(dimensions.Select(HeadingOf)).Select(heading => (Cell)heading));

        var labels = new Cell[dimensions.Length];
        foreach (var (studyCase, namesOfCase) in run.Cases.Zip(names))
        {
            foreach (ResultRow row in studyCase.Result.Rows)
            {
                ResultName name = namesOfCase[row.Variable];
                for (int column = 0; column < labels.Length; column++)
                {
                    labels[column] = dimensions[column] == name.Dimension ? name.Label : null;
                }

                Csv.WriteRow(writer, [studyCase.NameOf(row), name.Variable, row.Unit, row.Year, row.Value, .. labels]);
            }
        }
    }

    /// <summary>No two columns may have one heading, and a plugin is free to call its dimension "unit".</summary>
    private static string HeadingOf(string dimension) =>
        UsualColumns.Contains(dimension) ? $"{dimension}_label" : dimension;

    /// <summary>Cases may differ in their columns; the file has them all.</summary>
    private static void WriteTables(TextWriter writer, TableOfCase[] tables)
    {
        string[] columns = [.. tables.SelectMany(listed => listed.Table.Columns).Distinct()];
        Csv.WriteRow(writer, ["case", .. columns.Select(column => (Cell)column)]);
        foreach (var (caseName, table) in tables)
        {
            // A column that this table lacks has the place -1, and so an empty cell.
            int[] places = Array.ConvertAll(columns, column => Array.IndexOf(table.Columns, column));
            foreach (Cell[] row in table.Rows)
            {
                Csv.WriteRow(writer, [caseName, .. places.Select(row.ElementAtOrDefault)]);
            }
        }
    }

    private sealed record TableOfCase(string Case, Table Table);
}
