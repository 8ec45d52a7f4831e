using CouplingEngine.Bus.Nats;

namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>Servers that limit what a run may do. It works, or ends with the cause.</summary>
public sealed class NatsLimitTests : IDisposable
{
    private readonly Cluster _cluster = new();
    private readonly LocalBus _bus = new();

    private static string Permissions => ManualPage.Named("cluster.md").BlockWith("permissions:");

    public void Dispose()
    {
        _bus.Dispose();
        _cluster.Dispose();
    }

    [SkippableFact]
    public async Task The_permissions_in_the_manual_are_enough()
    {
        await StartWithUsersAsync(Permissions);
        Task worker = _bus.StartWorker(As("limited"));

        // Fetching several megabytes takes flow control too.
        await _bus.AssertServedAsync(As("limited"), padding: 3 << 20);

        Assert.False(worker.IsCompleted);
        Assert.All(NatsProtocol.PublishedSubjects, subject => Assert.Contains($"\"{subject}\"", Permissions));
    }

    [SkippableTheory]
    [InlineData("$O.>", "Publish to \"$O.couple-")]
    [InlineData("$JS.API.>", "Publish to \"$JS.API.")]
    [InlineData("_INBOX.>", "Subscription to \"_INBOX.")]
    public async Task A_subject_that_the_master_is_denied_ends_the_run_and_is_named(string subject, string cause)
    {
        await StartWithUsersAsync(Permissions.Replace(subject, "other"));

        Exception error = await Assert.ThrowsAnyAsync<Exception>(() => _bus.AssertServedAsync(As("limited")));

        Assert.Contains($"Permissions Violation for {cause}", error.Message);
    }

    [SkippableFact]
    public async Task A_worker_that_is_denied_a_subject_ends_and_the_run_names_the_cause()
    {
        await StartWithUsersAsync(Permissions.Replace("$JS.API.>", "other"));
        Task worker = _bus.StartWorker(As("limited"));
        await using NatsTransport transport = await _bus.ConnectAsync(As("free"), wait: 10);

        InputException ofWorker = await Assert.ThrowsAsync<InputException>(() => worker);
        RunException ofRun = await Assert.ThrowsAsync<RunException>(() => _bus.AssertServedAsync(transport));

        Assert.Contains("Publish to \"$JS.API.CONSUMER", ofWorker.Message);
        Assert.Contains("Publish to \"$JS.API.CONSUMER", ofRun.Message);
    }

    [SkippableFact]
    public async Task A_large_config_goes_through_a_server_with_a_small_max_payload()
    {
        await StartAsync("max_payload: 64KB");
        _ = _bus.StartWorker(new NatsAddress(_cluster.Url));

        await _bus.AssertServedAsync(new NatsAddress(_cluster.Url), padding: 200_000);
    }

    [SkippableTheory]
    [InlineData("max_payload: 100", "Raise its max_payload")]
    [InlineData("max_subscriptions: 1", "Raise its max_subscriptions")]
    [InlineData("accounts { A { jetstream { max_mem: 20K }, users: [{ user: a }] } }, no_auth_user: a", "more memory")]
    public async Task A_limit_that_leaves_no_room_for_the_run_is_named(string limit, string remedy)
    {
        await StartAsync(limit);

        RunException error = await Assert.ThrowsAsync<RunException>(() =>
            _bus.AssertServedAsync(new NatsAddress(_cluster.Url), padding: 100_000)
        );

        Assert.Contains(remedy, error.Message);
    }

    private Task StartAsync(string settings) =>
        _cluster.StartServerAsync("--config", _cluster.Scratch.Write("server.conf", settings));

    private Task StartWithUsersAsync(string permissions) =>
        StartAsync(
            $$"""
            authorization { users: [
              { user: free, password: x }
              { user: limited, password: x, {{permissions}} }
            ] }
            """
        );

    private NatsAddress As(string user) => new(_cluster.Url.Replace("//", $"//{user}:x@"));
}
