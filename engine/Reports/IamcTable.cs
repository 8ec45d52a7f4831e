namespace CouplingEngine.Reports;

/// <summary><c>iamc.csv</c>: the results that have years, in the wide layout of the Integrated Assessment Modeling Consortium.</summary>
internal static class IamcTable
{
    public static IEnumerable<OutputFile> Of(RunRecord run) =>
        run.Cases.Any(studyCase => studyCase.Result.Rows.Exists(row => row.Year is not null))
            ? [OutputFile.Text("iamc.csv", writer => Write(writer, run))]
            : [];

    private static void Write(TextWriter writer, RunRecord run)
    {
        List<int> years = [.. new SortedSet<int>(run.Cases.SelectMany(Dated).Select(row => row.Year!.Value))];
        Csv.WriteRow(writer, ["Model", "Scenario", "Region", "Variable", "Unit", .. years.Select(year => (Cell)year)]);
        foreach (CaseResult studyCase in run.Cases)
        {
            foreach (
                IGrouping<string, ResultRow> series in Dated(studyCase)
                    .GroupBy(row => $"{row.Subcase}\0{row.Variable}\0{row.Unit}")
            )
            {
                var cells = new Cell[years.Count];
                foreach (ResultRow row in series.Where(row => double.IsFinite(row.Value)))
                {
                    cells[years.BinarySearch(row.Year!.Value)] = row.Value;
                }

                ResultRow first = series.First();
                Csv.WriteRow(
                    writer,
                    ["CouplingEngine", studyCase.NameOf(first), "World", first.Variable, first.Unit, .. cells]
                );
            }
        }
    }

    private static IEnumerable<ResultRow> Dated(CaseResult studyCase) =>
        studyCase.Result.Rows.Where(row => row.Year is not null);
}
