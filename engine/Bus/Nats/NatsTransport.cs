using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using CouplingEngine.Core;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using NATS.Client.Core;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>
/// The master's side of NATS. Requests wait in a JetStream work queue, which hands each to one worker and to another if that
/// one falls silent. Answers come straight back, and a worker acknowledges its request only once the master has the answer.
/// </summary>
internal sealed class NatsTransport : ITransport
{
    private readonly NatsConnection _connection;
    private readonly Announcement _announcement;
    private readonly RunQueue _queue;
    private readonly WorkerMonitor _workers;
    private readonly ConcurrentDictionary<Guid, Pending> _pending = [];
    private readonly CancellationTokenSource _closing = new(),
        _givenUp = new();
    private readonly List<Task> _loops = [];
    private int _waiting;

    /// <summary>Why the run was given up, once it has been.</summary>
    private volatile string? _reason;

    private NatsTransport(NatsConnection connection, Announcement announcement, WorkerMonitor attendance) =>
        (_connection, _announcement, _workers, _queue) = (
            connection,
            announcement,
            attendance,
            new RunQueue(connection, announcement.Run)
        );

    private string Run => _announcement.Run;

    /// <param name="plugins">What a worker needs in order to serve the run.</param>
    /// <param name="home">Something that no two live runs share, such as the output folder. What an earlier run from there left on the server is removed.</param>
    /// <param name="wait">How long to go without a worker or a server.</param>
    public static async Task<NatsTransport> ConnectAsync(
        NatsAddress address,
        IEnumerable<Plugin> plugins,
        string home,
        TimeSpan wait,
        CancellationToken cancellation
    )
    {
        string prefix = Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{Environment.MachineName} {home}"))
        )[..16];
        var announcement = new Announcement(
            $"{prefix}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}",
            RunRecord.ProgramVersion,
            plugins.DistinctBy(plugin => plugin.Name).ToDictionary(plugin => plugin.Name, plugin => plugin.Version),
            IsOver: false
        )
        {
            Commit = RunRecord.ProgramCommit,
        };
        var transport = new NatsTransport(
            await address.ConnectAsync(cancellation),
            announcement,
            new WorkerMonitor(address, wait)
        );
        try
        {
            await transport.OpenAsync(prefix, cancellation);
            return transport;
        }
        catch (Exception error)
        {
            await transport.DisposeAsync();
            throw RunQueue.Refusal(error)
                ?? (
                    NatsProtocol.IsOutage(error, cancellation)
                        ? new RunException(
                            $"The NATS server at {address} does not let the run set up its work queue: {error.Message} Check that your account may use JetStream and the subjects couple.>.",
                            error
                        )
                        : error
                );
        }
    }

    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation) =>
        WhileServedAsync(
            async token =>
            {
                await _queue.ShareAsync(key, context, token);
                return true;
            },
            cancellation
        );

    public async Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation)
    {
        Pending pending = _pending[request.Id] = new Pending(request, onEvent);
        try
        {
            return await WhileServedAsync(
                async token =>
                {
                    while (true)
                    {
                        Task rebuilt = _queue.Rebuilt;
                        pending.Sent = await _queue.AddAsync(request, token);
                        using var done = CancellationTokenSource.CreateLinkedTokenSource(token);
                        // Each wait unhooks itself from the long-lived task, so that memory stays flat.
                        Task woken = await Task.WhenAny(pending.Answer.Task, rebuilt.WaitAsync(done.Token));
                        await done.CancelAsync();
                        await woken;
                        if (pending.Answer.Task.IsCompleted)
                        {
                            return await pending.Answer.Task;
                        }
                    }
                },
                cancellation
            );
        }
        finally
        {
            _pending.TryRemove(request.Id, out _);
            _ = _queue.Depot.ReleaseAsync(pending.Sent);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await Task.WhenAll(_loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        try
        {
            using var patience = new CancellationTokenSource(NatsProtocol.Deadline);
            if (_connection.ConnectionState == NatsConnectionState.Open)
            {
                await _connection.PublishAsync(
                    NatsProtocol.Announcements,
                    PayloadSerializer.Pack(_announcement with { IsOver = true }),
                    cancellationToken: patience.Token
                );
                await _queue.DeleteAsync(Run, patience.Token);
            }
        }
        catch (Exception error) when (NatsProtocol.IsOutage(error, CancellationToken.None))
        {
            Log.Warning(
                "The run's work queue stays on the NATS server until the next run in this folder: {Reason}",
                error.Message
            );
        }

        await _connection.DisposeAsync();
        _closing.Dispose();
        _givenUp.Dispose();
    }

    private async Task OpenAsync(string prefix, CancellationToken cancellation)
    {
        await _queue.DeleteAsync(prefix, cancellation);
        await _queue.EnsureAsync(cancellation);
        _loops.Add(
            ListenAsync(
                await _connection.SubscribeCoreAsync<byte[]>(
                    NatsProtocol.Answers(Run),
                    cancellationToken: _closing.Token
                ),
                HearAnswerAsync
            )
        );
        _loops.Add(
            ListenAsync(
                await _connection.SubscribeCoreAsync<byte[]>(
                    NatsProtocol.Presences(Run),
                    cancellationToken: _closing.Token
                ),
                message =>
                {
                    _workers.Hear(PayloadSerializer.Unpack<Presence>(message.Data ?? []));
                    return Task.CompletedTask;
                }
            )
        );
        _loops.AddRange(EveryHeartbeatAsync(AnnounceAsync), EveryHeartbeatAsync(WatchAsync));
    }

    /// <summary>Repeats an attempt through outages, until it succeeds or the run is given up.</summary>
    private async Task<T> WhileServedAsync<T>(Func<CancellationToken, Task<T>> attempt, CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _givenUp.Token);
        Interlocked.Increment(ref _waiting);
        try
        {
            while (true)
            {
                try
                {
                    return await attempt(either.Token);
                }
                catch (Exception error) when (NatsProtocol.IsOutage(error, either.Token))
                {
                    await Task.Delay(
                        RunQueue.Refusal(error) is { } refusal ? throw refusal : NatsProtocol.Heartbeat,
                        either.Token
                    );
                }
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && _reason is not null)
        {
            throw new RunException(_reason);
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }
    }

    private async Task EveryHeartbeatAsync(Func<Task> action)
    {
        using var timer = new PeriodicTimer(NatsProtocol.Heartbeat);
        do
        {
            try
            {
                await action();
            }
            catch (Exception error) when (NatsProtocol.IsOutage(error, _closing.Token)) { }
        } while (await timer.WaitForNextTickAsync(_closing.Token));
    }

    private async Task AnnounceAsync()
    {
        await _queue.EnsureAsync(_closing.Token);
        await _connection.PublishAsync(
            NatsProtocol.Announcements,
            PayloadSerializer.Pack(_announcement with { Generation = _queue.Generation }),
            cancellationToken: _closing.Token
        );
    }

    private async Task WatchAsync()
    {
        if (
            _reason is null
            && _workers.Check(_waiting > 0, _connection.ConnectionState == NatsConnectionState.Open) is { } problem
        )
        {
            Pending? suspect = _pending.Values.FirstOrDefault(pending => pending.IsTaken);
            _reason = suspect is null
                ? problem
                : $"{problem} The last worker was busy with {suspect.Request.Describe()}.";
            await _givenUp.CancelAsync();
        }
    }

    private async Task ListenAsync(INatsSub<byte[]> subscription, Func<NatsMsg<byte[]>, Task> hear)
    {
        await foreach (NatsMsg<byte[]> message in subscription.Msgs.ReadAllAsync(_closing.Token))
        {
            // Fetching one large answer must not hold up the others.
            _ = HearAsync(message);
        }

        async Task HearAsync(NatsMsg<byte[]> message)
        {
            try
            {
                await hear(message);
            }
            catch (RunException malformed)
            {
                Log.Warning("Ignored a message on {Subject}. {Reason}", message.Subject, malformed.Message);
            }
            catch (Exception error)
                when (error is ObjectDisposedException || NatsProtocol.IsOutage(error, CancellationToken.None))
            {
                // The worker hears nothing, and says it again.
            }
        }
    }

    private async Task HearAnswerAsync(NatsMsg<byte[]> message)
    {
        Envelope answer = await _queue.Depot.UnwrapAsync(message.Data, _closing.Token);
        // An answer to a request that is no longer pending is a duplicate, or comes too late.
        if (_pending.TryGetValue(answer.Id, out Pending? pending))
        {
            pending.Hear(answer);
        }

        if (message.ReplyTo is not null)
        {
            await message.ReplyAsync(
                pending is null ? NatsProtocol.Unwanted : NatsProtocol.Wanted,
                cancellationToken: _closing.Token
            );
        }

        await _queue.Depot.ReleaseAsync(message.Data);
    }

    private sealed class Pending(Envelope request, Action<Envelope> onEvent)
    {
        public Envelope Request => request;

        public TaskCompletionSource<Envelope> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public byte[]? Sent { get; set; }

        public bool IsTaken { get; private set; }

        public void Hear(Envelope message)
        {
            if (message.Kind is MessageKind.Reply or MessageKind.Failure)
            {
                Answer.TrySetResult(message);
            }
            else if (message.Kind is MessageKind.Started or MessageKind.Progress)
            {
                IsTaken = true;
                onEvent(message);
            }
        }
    }
}
