using System.Globalization;

namespace CouplingEngine.Benchmarks;

/// <summary>
/// DICE-2016R with a climate in Python, by a response model and by finite differences; and with the 3-D climate.
/// </summary>
internal sealed class HeavyBenchmark : IBenchmark
{
    private const string Baseline = "finite differences";

    public IEnumerable<Figure> Measure()
    {
        Environment.SetEnvironmentVariable("COUPLE_PYTHON", Bench.Python);
        double exact = Bench
            .Run(Bench.Load("dice2016r", "optimal"))
            .Rows.Single(row => row.Variable == "welfare")
            .Value;
        Optimum response = Enumerable
            .Range(0, 3)
            .Select(_ => Optimize("auto"))
            .OrderBy(run => run.Seconds)
            .ElementAt(1);
        Optimum differences = Optimize("differences");

        const string What = "DICE-2016R with its carbon cycle and climate in Python, as a command";
        yield return new Figure(What, response.Seconds, "s", Baseline, differences.Seconds);
        yield return new Figure("The same: calls of the module", response.Calls, "", Baseline, differences.Calls);
        yield return new Figure(
            $"The same: welfare short of that by exact gradients ({Baseline}: {exact - differences.Welfare:G1})",
            exact - response.Welfare,
            "",
            "the target",
            0.001
        );

        double threeDimensional = Timing.Once(() => Bench.CoupleRun(Bench.Config("dice-goldstein"), "--threads", "2"));
        yield return new Figure(
            "DICE-2016R with the 3-D climate on two threads, as a command",
            threeDimensional,
            "s",
            "the target",
            60
        );
    }

    private static Optimum Optimize(string slopes)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("couple-benchmark-");
        try
        {
            string calls = Path.Combine(folder.FullName, "calls");
            string output = Path.Combine(folder.FullName, "out");
            Environment.SetEnvironmentVariable("COUPLE_BENCHMARK_CALLS", calls);
            string[] arguments =
            [
                "run",
                Bench.Config("dice2016r"),
                "--case=optimal",
                $"--plugins={Path.Combine(Bench.Root, "tests", "Benchmarks", "heavy")}",
                "--set=modules.carbon=null",
                """--set=modules.climate={"use":"heavy.climate"}""",
                $"--set=study.slopes={slopes}",
                $"--out={output}",
            ];
            double seconds = Timing.Once(() => Bench.Execute(Bench.Couple, arguments));

            string welfareRow = File.ReadLines(Path.Combine(output, "results.csv"))
                .Single(line => line.Contains(",welfare,"));
            double welfare = double.Parse(welfareRow.Split(',')[^1], CultureInfo.InvariantCulture);
            return new Optimum(seconds, new FileInfo(calls).Length, welfare);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private sealed record Optimum(double Seconds, long Calls, double Welfare);
}
