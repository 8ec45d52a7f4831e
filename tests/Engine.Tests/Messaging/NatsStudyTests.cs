namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>Real studies give the same results.csv over NATS as in process, whatever befalls workers, server and master.</summary>
public sealed class NatsStudyTests : IDisposable
{
    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    public static TheoryData<string> Studies { get; } = ["oracle", "sweep", "sample", "decide"];

    private long JournalLength =>
        new FileInfo(_cluster.Scratch.PathOf("out", "journal.bin")) is { Exists: true } journal ? journal.Length : 0;

    [SkippableTheory]
    [MemberData(nameof(Studies))]
    public async Task A_killed_worker_a_frozen_worker_and_a_restarted_server_change_nothing(string study)
    {
        await _cluster.StartServerAsync();
        await _cluster.Run([.. Arguments(study), "--out", "local"]).ExitsAsync(0);
        WatchedProcess killed = await _cluster.WorkerAsync(),
            run = _cluster.RunOnBus(Arguments(study));

        // Each mishap leaves the run without a worker, so it cannot end before the next.
        await ProgressAsync(run);
        killed.Kill();
        WatchedProcess frozen = await _cluster.WorkerAsync();
        await ProgressAsync(run);
        frozen.Signal("STOP");
        await Task.Delay(TimeSpan.FromSeconds(6));
        frozen.Signal("CONT");
        await ProgressAsync(run);
        await _cluster.RestartServerAsync();

        await run.ExitsAsync(0);
        Assert.Contains("Lost the NATS server", run.Output);
        Assert.Equal(_cluster.Read("local", "results.csv"), _cluster.Read("out", "results.csv"));
        Assert.Empty(await _cluster.StreamsAsync());
    }

    [SkippableFact]
    public async Task A_master_killed_at_twenty_seeded_moments_ends_as_if_unbroken()
    {
        const int Kills = 20;
        await _cluster.StartServerAsync();
        await Task.WhenAll(_cluster.WorkerAsync(), _cluster.WorkerAsync());
        var random = new Random(9);
        string[] studies = [.. Studies.Cast<object[]>().Select(row => (string)row[0])];
        foreach (var (turn, study) in studies.Index())
        {
            await _cluster.Run([.. Arguments(study), "--out", "local"]).ExitsAsync(0);
            foreach (int kill in Enumerable.Range(0, Kills).Where(kill => kill % studies.Length == turn))
            {
                // A kill falls in the start-up, or just after some more work has reached the journal.
                WatchedProcess run = _cluster.RunOnBus([
                    .. Arguments(study),
                    .. kill == turn ? [] : new[] { "--resume" },
                ]);
                bool isEarly = kill != turn && random.Next(4) == 0;
                await (isEarly ? Task.CompletedTask : ProgressAsync(run));
                await Task.Delay(random.Next(isEarly ? 300 : 15));
                Assert.False(run.HasExited, run.Output);
                run.Kill();
            }

            await _cluster.RunOnBus([.. Arguments(study), "--resume"]).ExitsAsync(0);
            Assert.Equal(_cluster.Read("local", "results.csv"), _cluster.Read("out", "results.csv"));
            Assert.Empty(await _cluster.StreamsAsync());
        }
    }

    private static string[] Arguments(string study) =>
        study switch
        {
            "oracle" =>
            [
                Repository.Config("oracle-simple"),
                "--case",
                "temperature-2.5",
                "--set",
                "study.tolerance=1e-7",
                "--set",
                "study.coupling.coordinates=linear",
            ],
            "sample" => [Repository.Config("dice-uncertain"), "--set", "study.draws=80", "--set", "study.batch=1"],
            // A thousand years make each run long enough to be interrupted.
            "decide" =>
            [
                Repository.Config("decision-stabilization"),
                "--set",
                "time.end=3000",
                "--set",
                "inputs.emissions_total.extrapolate=hold",
            ],
            _ =>
            [
                Repository.Config("abrupt-change-contours"),
                "--case",
                "exponent-2",
                "--set",
                """study.over={"modules.hazard.probability":{"from":0.01,"to":0.3,"count":150},"modules.hazard.consumption_drop":[0.1,0.3]}""",
            ],
        };

    private async Task ProgressAsync(WatchedProcess run)
    {
        long before = JournalLength;
        await WatchedProcess.UntilAsync(() => JournalLength > before || run.HasExited, () => run.Output);
        Assert.False(run.HasExited, run.Output);
    }
}
