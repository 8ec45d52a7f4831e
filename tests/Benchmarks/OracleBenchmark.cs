using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>The oracle runs as commands, and step responses against a run for each cap.</summary>
internal sealed class OracleBenchmark : IBenchmark
{
    private const string MainJob = "warming-limit";

    public IEnumerable<Figure> Measure()
    {
        double simple = Timing.Median(3, () =>
            Bench.CoupleRun(Bench.Config("oracle-simple"), "--case", "temperature-2.5")
        );
        yield return new Figure("Oracles on the two-layer climate, 19 caps, as a command", simple, "s");
        yield return new Figure(
            "Drouet et al. (2004) on two threads, as a command",
            Seconds("oracle-goldstein", threads: 2),
            "s"
        );

        double twoThreads = Seconds(MainJob, threads: 2);
        yield return new Figure(
            "The main job on two threads, as a command",
            twoThreads,
            "s",
            "one thread",
            Seconds(MainJob, threads: 1)
        );
        yield return new Figure(
            "The main job: peak memory",
            Bench.PeakMemory(Bench.Config(MainJob), "--threads", "2"),
            "MB"
        );

        const string Baseline = "a run for each cap";
        var steps = SolveWithSlopesFrom("step_responses");
        var differences = SolveWithSlopesFrom("differences");
        yield return new Figure(
            "The main job by step responses, in process",
            steps.Seconds,
            "s",
            Baseline,
            differences.Seconds
        );
        yield return new Figure("The same: climate simulated", steps.Years, "years", Baseline, differences.Years);
        yield return new Figure(
            "The same: cost of the policy found",
            steps.Cost,
            "billion USD1990",
            Baseline,
            differences.Cost
        );
    }

    private static double Seconds(string config, int threads) =>
        Timing.Once(() => Bench.CoupleRun(Bench.Config(config), "--threads", $"{threads}"));

    private static (double Seconds, double Years, double Cost) SolveWithSlopesFrom(string method)
    {
        const double BillionsPerTrillion = 1000;
        List<ResultRow> rows = [];
        double seconds = Timing.Once(() =>
            rows = Bench.Run(Bench.Load(MainJob, "default", $"study.slopes={method}")).Rows
        );
        double Value(string variable) => rows.Single(row => row.Variable == variable).Value;

        return (seconds, Value("climate_years"), BillionsPerTrillion * Value("policy_cost_present_value"));
    }
}
