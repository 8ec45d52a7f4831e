namespace CouplingEngine.Reports;

/// <summary><c>results.csv</c>, and one CSV file for each table that the studies list.</summary>
internal static class ResultTables
{
    public const string FileName = "results.csv";

    public static IEnumerable<OutputFile> Of(RunRecord run) =>
        [
            OutputFile.Text(FileName, writer => WriteResults(writer, run)),
            .. run
                .Cases.SelectMany(studyCase => studyCase.Result.Tables.Select(table => (studyCase.Name, table)))
                .GroupBy(listed => listed.table.Name)
                .Select(tables => OutputFile.Text(tables.Key + ".csv", writer => WriteTables(writer, [.. tables]))),
        ];

    private static void WriteResults(TextWriter writer, RunRecord run)
    {
        Csv.WriteRow(writer, "case", "variable", "unit", "year", "value");
        foreach (CaseResult studyCase in run.Cases)
        {
            foreach (ResultRow row in studyCase.Result.Rows)
            {
                Csv.WriteRow(writer, studyCase.NameOf(row), row.Variable, row.Unit, row.Year, row.Value);
            }
        }
    }

    /// <summary>Cases may differ in their columns; the file has them all.</summary>
    private static void WriteTables(TextWriter writer, List<(string Case, Table Table)> tables)
    {
        string[] columns = [.. tables.SelectMany(listed => listed.Table.Columns).Distinct()];
        Csv.WriteRow(writer, ["case", .. columns.Select(column => (Cell)column)]);
        foreach (var (name, table) in tables)
        {
            int[] places = Array.ConvertAll(columns, column => Array.IndexOf(table.Columns, column));
            table.Rows.ForEach(row => Csv.WriteRow(writer, [name, .. places.Select(row.ElementAtOrDefault)]));
        }
    }
}
