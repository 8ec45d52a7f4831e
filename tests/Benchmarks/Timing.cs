using System.Diagnostics;

namespace CouplingEngine.Benchmarks;

/// <summary>
/// Times in seconds. Figures here compare C# with whole processes and other languages, which rules out a microbenchmark
/// harness.
/// </summary>
internal static class Timing
{
    private const int Samples = 9;

    /// <summary>The median time of one call, after the compiler has had time to optimize it.</summary>
    public static double Warm(Action action, double warmUpSeconds = 1.5)
    {
        int calls = 0;
        var clock = Stopwatch.StartNew();
        for (; clock.Elapsed.TotalSeconds < warmUpSeconds; calls++)
        {
            action();
        }

        int batch = Math.Max(1, calls / 15);
        return Median(Samples, RunBatch) / batch;

        void RunBatch()
        {
            for (int call = 0; call < batch; call++)
            {
                action();
            }
        }
    }

    public static double Median(int samples, Action action) =>
        Enumerable.Range(0, samples).Select(_ => Once(action)).Order().ElementAt(samples / 2);

    public static double Once(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
