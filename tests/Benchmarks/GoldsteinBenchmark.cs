using CouplingEngine.Goldstein.Tests.Naive;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;
using CouplingEngine.Plugins.Goldstein.Vectors;

namespace CouplingEngine.Benchmarks;

/// <summary>
/// The three-dimensional climate on one core, from its 1995 state, against the naive version that the tests hold it to.
/// </summary>
internal sealed class GoldsteinBenchmark : IBenchmark
{
    private static readonly Drivers Co2 = new(400);

    public IEnumerable<Figure> Measure()
    {
        var earth = new FixedFields(Geography.Present, ClimateParameters.Default);
        Climate fastest = Climate.Create(earth.Parameters);
        double naive = YearsPerSecond(new NaiveClimate(earth));
        yield return new Figure("3-D climate, one core", YearsPerSecond(fastest), "years/s", "naive C#", naive);
        if (fastest is not Climate<PortableLanes>)
        {
            yield return new Figure(
                $"3-D climate, one core, {PortableLanes.Count} lanes as without AVX-512",
                YearsPerSecond(new Climate<PortableLanes>(earth)),
                "years/s",
                "naive C#",
                naive
            );
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        fastest.RunYear(Co2, Co2);
        yield return new Figure(
            "3-D climate: allocated in a year",
            GC.GetAllocatedBytesForCurrentThread() - before,
            "bytes"
        );
        yield return new Figure(
            "`couple run goldstein-forced.json`, 200 years",
            Timing.Median(3, () => Bench.CoupleRun(Bench.Config("goldstein-forced"))),
            "s"
        );
    }

    private static double YearsPerSecond(Climate climate)
    {
        climate.Load(StateLibrary.Shipped(ClimateParameters.Default, ObservedCo2.PolicyStart)!);
        return 1 / Timing.Warm(() => climate.RunYear(Co2, Co2));
    }
}
