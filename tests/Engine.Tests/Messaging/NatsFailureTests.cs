namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>Mishaps at a known moment, with a fixture that shows what each worker is doing.</summary>
public sealed class NatsFailureTests : IDisposable
{
    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [SkippableTheory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    [InlineData("STOP")]
    public async Task The_request_of_a_worker_that_dies_leaves_or_freezes_goes_to_another(string signal)
    {
        await _cluster.StartServerAsync();
        WatchedProcess unlucky = await _cluster.WorkerAsync();
        WatchedProcess run = _cluster.RunOnBus(_cluster.Chores(2, 2));
        await unlucky.SaysAsync("chore 1");
        unlucky.Signal(signal);
        await (await _cluster.WorkerAsync()).SaysAsync("chore 1");
        if (signal == "STOP")
        {
            // Now both answer the same request.
            unlucky.Signal("CONT");
        }

        await run.ExitsAsync(0);
        _cluster.AssertChoresDone(2);
    }

    [SkippableFact]
    public async Task A_request_that_outlasts_the_deadline_stays_with_its_worker()
    {
        await _cluster.StartServerAsync();
        WatchedProcess[] workers =
        [
            await _cluster.WorkerAsync(),
            await _cluster.WorkerAsync(),
            await _cluster.WorkerAsync(),
        ];
        await _cluster.RunOnBus(_cluster.Chores(2, 8)).ExitsAsync(0);
        Assert.Equal(
            ["chore 1", "chore 2"],
            workers
                .SelectMany(worker => worker.Lines)
                .Where(line => line.StartsWith("chore", StringComparison.Ordinal))
                .Order()
        );
    }

    /// <summary>
    /// The rebuilt queue has three requests, and the worker still owes the old one an acknowledgment of its second.
    /// </summary>
    [SkippableFact]
    public async Task A_request_that_outlasts_a_restart_of_the_server_takes_no_other_with_it()
    {
        await _cluster.StartServerAsync();
        WatchedProcess worker = await _cluster.WorkerAsync();
        WatchedProcess run = _cluster.RunOnBus(_cluster.Chores(4, 4));
        await WatchedProcess.UntilAsync(
            () => worker.Lines.Count(line => line.StartsWith("chore", StringComparison.Ordinal)) == 2,
            () => run.Output
        );
        await _cluster.RestartServerAsync();
        await run.ExitsAsync(0);
        _cluster.AssertChoresDone(4);
    }

    [SkippableFact]
    public async Task Work_that_kills_every_worker_fails_the_run_and_is_named()
    {
        await _cluster.StartServerAsync();
        WatchedProcess run = _cluster.RunOnBus(_cluster.Chores(3, 0, deadly: 3), "--wait", "60");
        int workers = 0;
        for (; !run.HasExited && workers < 10; workers++)
        {
            WatchedProcess worker = await _cluster.WorkerAsync();
            await WatchedProcess.UntilAsync(() => worker.HasExited || run.HasExited, () => run.Output);
        }

        await run.ExitsAsync(1);
        Assert.Contains(
            """4 workers have died or fallen silent over the job 'sweep' with the input {"First":2,"Count":1}""",
            run.Output
        );
        Assert.Equal(5, workers);
    }
}
