using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Benchmarks;

/// <summary>Reading a table of the size and shape of RCMIP's, and what the report adds to a run.</summary>
internal sealed class DataBenchmark : IBenchmark
{
    private const int FullTable = 5600;
    private const int FirstYear = 1750;
    private const int Years = 751;

    public IEnumerable<Figure> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("couple-benchmark-");
        try
        {
            string full = WriteTable(folder, FullTable);
            string tenth = WriteTable(folder, FullTable / 10);
            double Read(string path) => Timing.Median(3, () => DataFile.Read(new FileSource(), path));
            double splitting = Timing.Median(3, () =>
                _ = File.ReadLines(full).Skip(1).Sum(line => line.Split(',').Skip(5).Sum(double.Parse))
            );
            double reading = Read(full);

            yield return new Figure("A 50 MB IAMC table: reading", reading, "s", "Split and Parse alone", splitting);
            yield return new Figure("A 50 MB IAMC table: reading", reading, "s", "a tenth of it", Read(tenth));
            yield return new Figure(
                "A 50 MB IAMC table: couple data --list",
                Timing.Median(3, () => Bench.Execute(Bench.Couple, "data", full, "--list")),
                "s"
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        yield return new Figure(
            "DICE-2016R, five cases: the command with its report",
            Timing.Median(5, () => Bench.CoupleRun(Bench.Config("dice2016r"))),
            "s",
            "with --no-report",
            Timing.Median(5, () => Bench.CoupleRun(Bench.Config("dice2016r"), "--no-report"))
        );
    }

    private static string WriteTable(DirectoryInfo folder, int series)
    {
        var random = new Random(1);
        string path = Path.Combine(folder.FullName, $"{series}.csv");
        string years = string.Join(',', Enumerable.Range(FirstYear, Years));
        string header = $"Model,Scenario,Region,Variable,Unit,{years}";
        File.WriteAllLines(path, Enumerable.Range(0, series).Select(Row).Prepend(header));
        return path;

        string Row(int row)
        {
            string values = string.Join(
                ',',
                Enumerable.Range(0, Years).Select(_ => $"{1000 * random.NextDouble():G10}")
            );
            return $"Model,scenario {row / 100},World,Emissions|{row % 100},Mt CO2/yr,{values}";
        }
    }
}
