namespace CouplingEngine.Benchmarks;

/// <summary>The oracle runs as commands.</summary>
internal sealed class OracleBenchmark : IBenchmark
{
    public IEnumerable<Figure> Measure()
    {
        yield return new Figure("Oracles on the two-layer climate, 19 caps, as a command", Timing.Median(3, () => Bench.CoupleRun(Bench.Config("oracle-simple"), "--case", "temperature-2.5")), "s");
        double two = Timing.Once(() => Bench.CoupleRun(Bench.Config("oracle-goldstein"), "--threads", "2"));
        yield return new Figure("The main job on two threads, as a command", two, "s", "one thread", Timing.Once(() => Bench.CoupleRun(Bench.Config("oracle-goldstein"), "--threads", "1")));
        yield return new Figure("The main job: peak memory", Bench.PeakMemory(Bench.Config("oracle-goldstein")), "MB");
    }
}
