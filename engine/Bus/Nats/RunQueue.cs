using System.Collections.Concurrent;
using CouplingEngine.Core;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace CouplingEngine.Bus.Nats;

/// <summary>
/// What a run keeps on the server: a work queue and an object store, both in its memory. The master holds the truth, so a
/// server that comes back empty is simply filled again, and there is one way to recover whatever the server kept.
/// </summary>
internal sealed class RunQueue(NatsConnection connection, string run)
{
    private readonly NatsJSContext _jetStream = new(connection);
    private readonly ConcurrentDictionary<string, byte[]> _contexts = [];
    private TaskCompletionSource _rebuilt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isWhole;

    public RunObjectStore Depot { get; } = new(connection, run);

    /// <inheritdoc cref="Announcement.Generation"/>
    public int Generation { get; private set; }

    /// <summary>Completes the next time that the queue has been made anew, so that whoever waits in it has to join it again.</summary>
    public Task Rebuilt => _rebuilt.Task;

    /// <summary>Whether the server refuses for a reason that waiting will not cure: it has no room, or the account may not.</summary>
    public static RunException? Refusal(Exception error) =>
        error is NatsJSApiException { Error: { Code: not 404 } refusal }
        && !(refusal.Description ?? "").Contains("temporarily")
            ? new RunException(
                $"The NATS server refuses the run's work queue: {refusal.Description}. Give its JetStream, and your account, more memory and streams.",
                error
            )
            : null;

    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation) =>
        Depot.PutAsync(key, _contexts[key] = context, cancellation);

    /// <summary>Queues a request, and returns what was sent. Sending it twice queues it once.</summary>
    public async Task<byte[]> AddAsync(Envelope request, CancellationToken cancellation)
    {
        byte[] sent = await Depot.WrapAsync(request, cancellation);
        PubAckResponse ack = await _jetStream.PublishAsync(
            NatsProtocol.Requests(run),
            sent,
            opts: new NatsJSPubOpts { MsgId = request.Id.ToString("N") },
            cancellationToken: cancellation
        );
        return ack.Error is null ? sent : throw new NatsJSApiException(ack.Error);
    }

    /// <summary>Creates the queue if the server lacks it.</summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        try
        {
            await _jetStream.GetConsumerAsync(
                NatsProtocol.Stream(run),
                NatsProtocol.Consumer(Generation),
                cancellation
            );
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            (Generation, _isWhole) = (_isWhole ? Generation + 1 : Generation, false);
        }

        if (!_isWhole)
        {
            await BuildAsync(cancellation);
            _isWhole = true;
            Interlocked
                .Exchange(ref _rebuilt, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously))
                .SetResult();
        }
    }

    /// <summary>Removes the queues and stores of every run whose name begins with a prefix.</summary>
    public async Task DeleteAsync(string prefix, CancellationToken cancellation)
    {
        foreach (
            string stream in await _jetStream
                .ListStreamNamesAsync(cancellationToken: cancellation)
                .Where(name => name.Contains(NatsProtocol.Stream(prefix)))
                .ToListAsync(cancellation)
        )
        {
            await _jetStream.DeleteStreamAsync(stream, cancellation);
        }
    }

    private async Task BuildAsync(CancellationToken cancellation)
    {
        await Depot.CreateAsync(cancellation);
        foreach (var (key, context) in _contexts)
        {
            await Depot.PutAsync(key, context, cancellation);
        }

        await _jetStream.CreateStreamAsync(
            new StreamConfig(NatsProtocol.Stream(run), [NatsProtocol.Requests(run)])
            {
                Retention = StreamConfigRetention.Workqueue,
                Storage = StreamConfigStorage.Memory,
            },
            cancellation
        );
        await _jetStream.CreateOrUpdateConsumerAsync(
            NatsProtocol.Stream(run),
            new ConsumerConfig(NatsProtocol.Consumer(Generation))
            {
                AckPolicy = ConsumerConfigAckPolicy.Explicit,
                AckWait = NatsProtocol.Deadline,
                MaxAckPending = -1,
                MaxWaiting = 65_536,
            },
            cancellation
        );
    }
}
