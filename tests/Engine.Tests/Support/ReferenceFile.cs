using System.Globalization;
using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>One line of a reference file. A result meets it if it lies within the absolute tolerance.</summary>
internal sealed record ReferenceRow(string Case, ResultRow Expected, double Tolerance)
{
    /// <summary>
    /// The ending of a case whose values come from a separate implementation, and from no publication.
    /// </summary>
    private const string ComputedEnding = ".computed";

    public bool IsPublished => !Case.EndsWith(ComputedEnding, StringComparison.Ordinal);

    public ResultKey Key => new(NameInRun(Case), Expected.Variable, Expected.Year);

    public static string NameInRun(string caseName) => caseName.Replace(ComputedEnding, "");

    public bool IsMetBy(ResultRow result) =>
        result.Unit == Expected.Unit && Math.Abs(result.Value - Expected.Value) <= Tolerance;
}

/// <summary>What tells one number of a run from the others, with its case named as in <c>results.csv</c>.</summary>
internal readonly record struct ResultKey(string Case, string Variable, int? Year);

/// <summary>
/// Expected results in <c>Reference/</c>, as <c>case,variable,unit,year,value,tolerance</c>. A column <c>region</c> may
/// follow the variable.
/// </summary>
internal static class ReferenceFile
{
    public static IEnumerable<ReferenceRow> Read(string file)
    {
        string[] lines = File.ReadAllLines(Repository.PathOf("tests", "Engine.Tests", "Reference", file));
        bool hasRegions = lines[0].StartsWith("case,variable,region,", StringComparison.Ordinal);
        var rows = lines.Skip(1).Select(line => line.Split(','));
        return rows.Select(cells => Parse(hasRegions ? WithRegionInName(cells) : cells));
    }

    /// <summary>The cases of a file whose names match a pattern.</summary>
    public static TheoryData<string> Cases(string file, string pattern = "") =>
        [.. Read(file).Select(row => row.Case).Distinct().Where(name => Regex.IsMatch(name, pattern))];

    public static IEnumerable<ResultRow> Expected(string file, string caseName) =>
        Read(file).Where(row => row.Case == caseName).Select(row => row.Expected);

    public static Dictionary<ResultKey, ResultRow> ByKey(IEnumerable<CaseResult> cases)
    {
        Dictionary<ResultKey, ResultRow> results = [];
        foreach (CaseResult studyCase in cases)
        {
            foreach (ResultRow row in studyCase.Result.Rows)
            {
                results.Add(new ResultKey(studyCase.NameOf(row), row.Variable, row.Year), row);
            }
        }

        return results;
    }

    /// <summary>Holds the cases of a run against every row of a file.</summary>
    public static void AssertMet(IReadOnlyList<CaseResult> cases, string file)
    {
        foreach (CaseResult studyCase in cases)
        {
            Assert.True(studyCase.Result.Outcome == Outcome.Done, $"{studyCase.Name}: {studyCase.Result.Summary}");
        }

        AssertMet(ByKey(cases), [.. Read(file)]);
    }

    /// <summary>Holds some rows against those of one case of a file.</summary>
    public static void AssertMet(IEnumerable<ResultRow> rows, string file, string caseName)
    {
        string nameInRun = ReferenceRow.NameInRun(caseName);
        var results = rows.ToDictionary(row => new ResultKey(nameInRun, row.Variable, row.Year));
        AssertMet(results, [.. Read(file).Where(row => row.Case == caseName)]);
    }

    private static void AssertMet(Dictionary<ResultKey, ResultRow> results, ReferenceRow[] references)
    {
        Assert.NotEmpty(references);
        Assert.Empty(
            from reference in references
            let found = results.GetValueOrDefault(reference.Key)
            where found is null || !reference.IsMetBy(found)
            select $"{reference}: found {found?.Value} {found?.Unit}"
        );
    }

    private static string[] WithRegionInName(string[] cells)
    {
        string variable = cells[2].Length == 0 ? cells[1] : $"{cells[1]}[{cells[2]}]";
        return [cells[0], variable, .. cells[3..]];
    }

    private static ReferenceRow Parse(string[] cells)
    {
        int? year = cells[3].Length == 0 ? null : (int)Number(cells[3]);
        var expected = new ResultRow(cells[1], cells[2], year, Number(cells[4]));
        return new ReferenceRow(cells[0], expected, Tolerance: Number(cells[5]));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
