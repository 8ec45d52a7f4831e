namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>Real studies give the same results over NATS as in process, however often their master is killed.</summary>
public sealed class NatsResumeTests : IDisposable
{
    private const int KillsPerStudy = 5;

    private readonly Cluster _cluster = new();
    private readonly Random _random = new(9);

    public void Dispose() => _cluster.Dispose();

    [SkippableFact]
    public async Task A_master_killed_at_twenty_seeded_moments_ends_as_if_unbroken()
    {
        await _cluster.StartServerAsync();
        await Task.WhenAll(_cluster.WorkerAsync(), _cluster.WorkerAsync());
        foreach (string study in BusStudies.Names)
        {
            string[] arguments = BusStudies.Arguments(study);
            await KillAfterProgressAsync(_cluster.RunOnBus(arguments));
            for (int kill = 1; kill < KillsPerStudy; kill++)
            {
                WatchedProcess resumed = _cluster.RunOnBus([.. arguments, "--resume"]);
                bool isEarly = _random.Next(4) == 0;
                await (isEarly ? KillWithinAsync(resumed, milliseconds: 300) : KillAfterProgressAsync(resumed));
            }

            await _cluster.RunOnBus([.. arguments, "--resume"]).ExitsAsync(0);
            Assert.Equal(await BusStudies.LocalResultsAsync(study), _cluster.Read("out", "results.csv"));
            Assert.Empty(await _cluster.StreamsAsync());
        }
    }

    /// <summary>Kills a run just after some more work has reached its journal.</summary>
    private async Task KillAfterProgressAsync(WatchedProcess run)
    {
        await _cluster.WaitForProgressAsync(run);
        await KillWithinAsync(run, milliseconds: 15);
    }

    private async Task KillWithinAsync(WatchedProcess run, int milliseconds)
    {
        await Task.Delay(_random.Next(milliseconds));
        Assert.False(run.HasExited, run.Output);
        run.Kill();
    }
}
