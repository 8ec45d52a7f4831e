using CouplingEngine.Contracts;

namespace CouplingEngine.Reports;

/// <summary>
/// <c>iamc.csv</c>: the results that have years, in the wide layout of the Integrated Assessment Modeling Consortium.
/// Each has its own name, and the common ones follow once more as the <see cref="IamcTemplate"/> has them.
/// </summary>
internal static class IamcTable
{
    private const string ModelName = "CouplingEngine";
    private const string World = "World";

    /// <summary>The file, or none if no result has a year.</summary>
    public static IEnumerable<OutputFile> Of(RunRecord run)
    {
        bool hasYears = run.Cases.SelectMany(RowsWithYears).Any();
        return hasYears ? [OutputFile.Text("iamc.csv", writer => Write(writer, run))] : [];
    }

    private static void Write(TextWriter writer, RunRecord run)
    {
        IEnumerable<int> allYears = run.Cases.SelectMany(RowsWithYears).Select(row => row.Year!.Value);
        List<int> years = [.. new SortedSet<int>(allYears)];
        Csv.WriteRow(writer, ["Model", "Scenario", "Region", "Variable", "Unit", .. years.Select(year => (Cell)year)]);

        foreach (CaseResult studyCase in run.Cases)
        {
            var template = new IamcTemplate(studyCase);
            foreach (IGrouping<string, ResultRow> region in ByRegion(studyCase))
            {
                foreach (var series in region.Concat(template.Translate(region)).GroupBy(SeriesKey))
                {
                    ResultRow first = series.First();
                    Cell[] name = [studyCase.NameOf(first), region.Key, first.Variable, ExportedUnit.Of(first.Unit)];
                    Csv.WriteRow(writer, [ModelName, .. name, .. ValuesByYear(series, years)]);
                }
            }
        }
    }

    /// <summary>
    /// The rows without their labels, by region or country. The label of any other dimension is no place, and goes
    /// below the variable, as in <c>output|Industry</c>.
    /// </summary>
    private static IEnumerable<IGrouping<string, ResultRow>> ByRegion(CaseResult studyCase)
    {
        var names = new ResultNames(studyCase.Model, studyCase.Result.Rows);
        ResultName[] all =
        [
            .. RowsWithYears(studyCase).Select(row => row.Variable).Distinct().Select(name => names[name]),
        ];
        HashSet<string?> regions =
        [
            .. all.Where(name => name.Dimension == Dimension.Region.Name).Select(name => name.Label),
        ];
        return RowsWithYears(studyCase).GroupBy(row => RegionOf(names[row.Variable]), WithoutLabel);

        // Two rows of one name would be refused by pyam, so a place whose label is taken has its dimension in front.
        string RegionOf(ResultName name)
        {
            if (!IsPlace(name))
            {
                return World;
            }

            bool isTaken =
                name.Label == World || (name.Dimension != Dimension.Region.Name && regions.Contains(name.Label));
            return isTaken ? $"{name.Dimension}|{name.Label}" : name.Label!;
        }

        ResultRow WithoutLabel(ResultRow row)
        {
            ResultName name = names[row.Variable];
            return name.Label is null
                ? row
                : row with
                {
                    Variable = IsPlace(name) ? name.Variable : $"{name.Variable}|{name.Label}",
                };
        }
    }

    private static bool IsPlace(ResultName name) =>
        name.Dimension == Dimension.Region.Name || name.Dimension == Dimension.Country.Name;

    private static IEnumerable<ResultRow> RowsWithYears(CaseResult studyCase) =>
        studyCase.Result.Rows.Where(row => row.Year is not null);

    private static string SeriesKey(ResultRow row) => $"{row.Subcase}\0{row.Variable}\0{row.Unit}";

    /// <summary>A cell for each of the table's years, which is empty where the series has no finite value.</summary>
    private static Cell[] ValuesByYear(IEnumerable<ResultRow> series, List<int> years)
    {
        var cells = new Cell[years.Count];
        foreach (ResultRow row in series.Where(row => double.IsFinite(row.Value)))
        {
            cells[years.BinarySearch(row.Year!.Value)] = row.Value;
        }

        return cells;
    }
}
