using System.Globalization;

namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>A figure from a publication, and ours.</summary>
/// <param name="Tolerance">Null where we do not expect to meet it.</param>
internal sealed record PublishedFigure(string Config, string Case, ResultRow Ours, double Published, double? Tolerance)
{
    public bool IsMet => Math.Abs(Ours.Value - Published) <= Tolerance;

    /// <summary>All that the reference files have, without those that only another implementation gives.</summary>
    public static IEnumerable<PublishedFigure> All(IReadOnlyDictionary<string, RunRecord> runs)
    {
        (string Config, string File)[] files =
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests", "Engine.Tests", "Reference", "dice"), "*.csv")
                .Select(Path.GetFileNameWithoutExtension)
                .Order()
                .Select(name => (name!, $"dice/{name}.csv")),
            ("scc-temperature-models", "scc/published-table1.csv"),
        ];
        var ours = runs.ToDictionary(
            run => run.Key,
            run =>
                ReferenceFile
                    .Rows(run.Value)
                    .ToDictionary(found => (found.Case, found.Row.Variable, $"{found.Row.Year}"), found => found.Row)
        );
        return
        [
            .. from source in files
            from line in ReferenceFile.Lines(source.File)
            where !line[0].EndsWith(".computed", StringComparison.Ordinal)
            select new PublishedFigure(
                source.Config,
                line[0],
                ours[source.Config][(line[0], line[1], line[3])],
                Number(line[4]),
                Number(line[5])
            ),
            .. ReferenceFile
                .Lines("printed.csv")
                .Select(line => new PublishedFigure(
                    line[0],
                    line[1],
                    ours[line[0]][(line[1], line[2], line[3])],
                    Number(line[4]),
                    null
                )),
        ];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
