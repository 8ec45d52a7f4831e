using System.Globalization;
using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Expected results in <c>Reference/</c>, as <c>case,variable,unit,year,value,tolerance</c>.</summary>
internal static class ReferenceFile
{
    /// <summary>Holds a run against every row of a file.</summary>
    public static void AssertMet(RunRecord run, string file)
    {
        Assert.All(run.Cases, studyCase =>
            Assert.True(studyCase.Result.Outcome == Outcome.Done, $"{studyCase.Name}: {studyCase.Result.Summary}")
        );
        AssertMet(Rows(run), [.. Lines(file)]);
    }

    /// <summary>The results of a run, under the names that <c>results.csv</c> gives their cases.</summary>
    public static IEnumerable<(string Case, ResultRow Row)> Rows(RunRecord run) =>
        run.Cases.SelectMany(studyCase => studyCase.Result.Rows.Select(row => (studyCase.NameOf(row), row)));

    public static IEnumerable<string[]> Lines(string file) =>
        File.ReadLines(Repository.PathOf("tests", "Engine.Tests", "Reference", file))
            .Skip(1)
            .Select(line => line.Split(','));

    /// <summary>Holds some rows against those of one case of a file.</summary>
    public static void AssertMet(IEnumerable<ResultRow> rows, string file, string studyCase) =>
        AssertMet(rows.Select(row => (studyCase, row)), [.. Lines(file).Where(line => line[0] == studyCase)]);

    /// <summary>The cases of a file whose names match a pattern.</summary>
    public static TheoryData<string> Cases(string file, string pattern = "") =>
        [.. Lines(file).Select(line => line[0]).Distinct().Where(name => Regex.IsMatch(name, pattern))];

    public static IEnumerable<ResultRow> Expected(string file, string studyCase) =>
        Lines(file)
            .Where(line => line[0] == studyCase)
            .Select(line => new ResultRow(
                line[1],
                line[2],
                line[3].Length == 0 ? null : (int)Number(line[3]),
                Number(line[4])
            ));

    private static void AssertMet(IEnumerable<(string Case, ResultRow Row)> rows, string[][] expected)
    {
        var results = rows.ToDictionary(
            result => (result.Case, result.Row.Variable, $"{result.Row.Year}"),
            result => result.Row
        );
        Assert.NotEmpty(expected);
        Assert.Empty(
            from row in expected
            let found = results.GetValueOrDefault((row[0].Replace(".computed", ""), row[1], row[3]))
            where found is null || found.Unit != row[2] || !(Math.Abs(found.Value - Number(row[4])) <= Number(row[5]))
            select $"{string.Join(' ', row)}: found {found?.Value} {found?.Unit}"
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
