using System.Globalization;
using System.Text.Json;
using CouplingEngine.Core.Dimensions;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>Social costs by country and sector, over many draws.</summary>
internal sealed class GiveBenchmark : IBenchmark
{
    private const string Case = "co2-uncertain";
    private const int Draws = 10_000;

    /// <summary>The two sides have their own draws, so their means may differ by so many standard errors.</summary>
    private const double StandardErrors = 4;

    private const string Equity = """study.study.equity={ "reference": "USA" }""";

    private static readonly string[] Paths = ["gdp", "population", "death_rate"];

    private static readonly string[] OnOneThread = [Bench.Config("give"), "--case", Case, "--threads", "1"];

    public IEnumerable<Figure> Measure()
    {
        double numpy = TimeBaseline();
        double command = Timing.Median(samples: 3, () => Bench.CoupleRun(OnOneThread));
        yield return new Figure(
            "GIVE, 10,000 draws by country and sector, as a command on one thread",
            command,
            "s",
            "NumPy, forming every country-year",
            numpy
        );

        var oneThread = new RunOptions { Threads = 1 };
        double warm = Timing.Warm(() => Bench.Run(Bench.Load("give", Case), oneThread), warmUpSeconds: 8);
        yield return new Figure(
            "The same in process, warm, from reading the files to the statistics",
            warm,
            "s",
            "NumPy",
            numpy
        );

        Experiment prepared = Bench.Load("give", Case);
        double draws = Timing.Median(samples: 5, () => Bench.Run(prepared, oneThread));
        yield return new Figure("The draws and their statistics alone", draws, "s", "NumPy", numpy);

        double withEquity = Timing.Once(() => Bench.CoupleRun([.. OnOneThread, "--set", Equity]));
        yield return new Figure("The command with equity weights by country", withEquity, "s", "without", command);

        double tenfold = Bench.PeakMemory([.. OnOneThread, "--set", $"study.draws={10 * Draws}"]);
        yield return new Figure(
            "Its peak memory for 100,000 draws",
            tenfold,
            "MB",
            "10,000 draws",
            Bench.PeakMemory(OnOneThread)
        );
    }

    private static double TimeBaseline()
    {
        string scenario = Path.Combine(Bench.Root, "artifacts", "give-scenario.json");
        File.WriteAllText(scenario, JsonSerializer.Serialize(ReadScenario()));
        string script = Path.Combine(Bench.Root, "tests", "Benchmarks", "give_numpy.py");
        string[] printed = Bench.Execute(Bench.Python, script, $"{Draws}", Bench.Root, scenario).Trim().Split();
        double[] numbers = Array.ConvertAll(printed, number => double.Parse(number, CultureInfo.InvariantCulture));
        var (seconds, mean, standardError) = (numbers[0], numbers[1], numbers[2]);

        double own = Bench.Run(Bench.Load("give", Case)).Rows.Single(row => row.Variable == "scc_mean_epa_2pct").Value;
        if (Math.Abs(own - mean) > StandardErrors * Math.Sqrt(2) * standardError)
        {
            throw new InvalidOperationException($"NumPy's mean is {mean}, and the engine's {own}.");
        }

        return seconds;
    }

    /// <summary>The yearly paths, by quantity and country.</summary>
    private static Dictionary<string, Dictionary<string, double[]>> ReadScenario()
    {
        StudyResult simulated = Bench.Run(Bench.Load("give", "co2", "study=null"));
        var elements = simulated.Rows.GroupBy(row => IndexedName.Parse(row.Variable), row => row.Value);
        return Paths.ToDictionary(
            name => name,
            name =>
                elements
                    .Where(element => element.Key.Name == name && element.Key.Label is not null)
                    .ToDictionary(element => element.Key.Label!, Enumerable.ToArray)
        );
    }
}
