using System.Globalization;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Expected results in <c>Reference/</c>, as <c>case,variable,unit,year,value,tolerance</c>.</summary>
internal static class ReferenceFile
{
    /// <summary>Holds a run against every row of a file.</summary>
    public static void AssertMet(RunRecord run, string file)
    {
        Assert.All(run.Cases, subject => Assert.True(subject.Result.Outcome == Outcome.Done, $"{subject.Name}: {subject.Result.Summary}"));
        var results = run.Cases
            .SelectMany(subject => subject.Result.Rows.Select(row => (Case: row.Subcase is null ? subject.Name : $"{subject.Name}/{row.Subcase}", Row: row)))
            .ToDictionary(result => (result.Case, result.Row.Variable, $"{result.Row.Year}"), result => result.Row);
        string[][] expected = [.. File.ReadLines(Repository.PathOf("tests", "Engine.Tests", "Reference", file)).Skip(1).Select(line => line.Split(','))];
        Assert.NotEmpty(expected);
        Assert.Empty(
            from row in expected
            let found = results.GetValueOrDefault((row[0].Replace(".computed", ""), row[1], row[3]))
            where found is null || found.Unit != row[2] || !(Math.Abs(found.Value - Number(row[4])) <= Number(row[5]))
            select $"{string.Join(' ', row)}: found {found?.Value} {found?.Unit}");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
