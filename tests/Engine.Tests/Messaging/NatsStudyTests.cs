namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>
/// Real studies give the same results over NATS as in process, whatever befalls the workers and the server.
/// </summary>
public sealed class NatsStudyTests : IDisposable
{
    /// <summary>A second more than a worker may go without a heartbeat.</summary>
    private static readonly TimeSpan Freeze = Bus.Nats.NatsProtocol.Deadline + TimeSpan.FromSeconds(1);

    private readonly Cluster _cluster = new();

    public static TheoryData<string> Studies { get; } = [.. BusStudies.Names];

    public void Dispose() => _cluster.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Studies))]
    public async Task A_killed_worker_a_frozen_worker_and_a_restarted_server_change_nothing(string study)
    {
        await _cluster.StartServerAsync();
        WatchedProcess killed = await _cluster.WorkerAsync();
        WatchedProcess run = _cluster.RunOnBus(BusStudies.Arguments(study));

        // Each failure leaves the run without a worker, so it cannot end before the next.
        await _cluster.WaitForProgressAsync(run);
        killed.Kill();

        WatchedProcess frozen = await _cluster.WorkerAsync();
        await _cluster.WaitForProgressAsync(run);
        frozen.Signal("STOP");
        await Task.Delay(Freeze);
        frozen.Signal("CONT");

        await _cluster.WaitForProgressAsync(run);
        await _cluster.RestartServerAsync();

        await run.ExitsAsync(0);
        Assert.Contains("Lost the NATS server", run.Output);
        Assert.Equal(await BusStudies.LocalResultsAsync(study), _cluster.Read("out", "results.csv"));
        Assert.Empty(await _cluster.StreamsAsync());
    }
}
