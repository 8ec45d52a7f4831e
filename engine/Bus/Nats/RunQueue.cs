using System.Collections.Concurrent;
using CouplingEngine.Core;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace CouplingEngine.Bus.Nats;

/// <summary>
/// What a run keeps on the server: a work queue and an object store, both in its memory. The master holds the truth, so
/// a server that comes back empty is simply filled again, and there is one way to recover whatever the server kept.
/// </summary>
internal sealed class RunQueue(NatsConnection connection, string run)
{
    private const int NotFound = 404;

    private readonly NatsJSContext _jetStream = new(connection);
    private readonly ConcurrentDictionary<string, byte[]> _contexts = [];
    private TaskCompletionSource _rebuilt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isBuilt;

    public RunObjectStore ObjectStore { get; } = new(connection, run);

    /// <inheritdoc cref="Announcement.Generation"/>
    public int Generation { get; private set; }

    /// <summary>
    /// Completes the next time that the queue has been made anew, so that whoever waits in it has to join it again.
    /// </summary>
    public Task Rebuilt => _rebuilt.Task;

    /// <summary>
    /// The error for a refusal that waiting will not cure, as when the server has no room; null for any other.
    /// </summary>
    public static RunException? Refusal(Exception error)
    {
        if (error is not NatsJSApiException { Error: { Code: not NotFound } refusal })
        {
            return null;
        }

        if (refusal.Description?.Contains("temporarily") == true)
        {
            return null;
        }

        return new RunException(
            $"The NATS server refuses the run's work queue: {refusal.Description}. "
                + "Give its JetStream, and your account, more memory and streams.",
            error
        );
    }

    public static void ThrowIfRefusal(Exception error)
    {
        if (Refusal(error) is { } refusal)
        {
            throw refusal;
        }
    }

    /// <summary>Stores a context, and keeps it for a queue that has to be built again.</summary>
    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation)
    {
        _contexts[key] = context;
        return ObjectStore.PutAsync(key, context, cancellation);
    }

    /// <summary>Queues a request, and returns what was sent. Sending it twice queues it once.</summary>
    public async Task<byte[]> AddAsync(Envelope request, CancellationToken cancellation)
    {
        byte[] sent = await ObjectStore.WrapAsync(request, cancellation);
        PubAckResponse ack = await _jetStream.PublishAsync(
            NatsProtocol.Requests(run),
            sent,
            opts: new NatsJSPubOpts { MsgId = request.Id.ToString("N") },
            cancellationToken: cancellation
        );
        if (ack.Error is not null)
        {
            throw new NatsJSApiException(ack.Error);
        }

        return sent;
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
        catch (NatsJSApiException missing) when (missing.Error.Code == NotFound)
        {
            if (_isBuilt)
            {
                Generation++;
                _isBuilt = false;
            }
        }

        if (!_isBuilt)
        {
            await BuildAsync(cancellation);
            _isBuilt = true;

            var nextRebuild = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            TaskCompletionSource thisRebuild = Interlocked.Exchange(ref _rebuilt, nextRebuild);
            thisRebuild.SetResult();
        }
    }

    /// <summary>Removes the queues and stores of every run whose name begins with a prefix.</summary>
    public async Task DeleteAsync(string prefix, CancellationToken cancellation)
    {
        List<string> streams = await _jetStream
            .ListStreamNamesAsync(cancellationToken: cancellation)
            .ToListAsync(cancellation);
        foreach (string stream in streams.Where(name => name.Contains(NatsProtocol.Stream(prefix))))
        {
            await _jetStream.DeleteStreamAsync(stream, cancellation);
        }
    }

    private async Task BuildAsync(CancellationToken cancellation)
    {
        await ObjectStore.CreateAsync(cancellation);
        foreach (var (key, context) in _contexts)
        {
            await ObjectStore.PutAsync(key, context, cancellation);
        }

        var stream = new StreamConfig(NatsProtocol.Stream(run), [NatsProtocol.Requests(run)])
        {
            Retention = StreamConfigRetention.Workqueue,
            Storage = StreamConfigStorage.Memory,
        };
        await _jetStream.CreateStreamAsync(stream, cancellation);

        // All workers share one consumer, so it may not limit how many hold a request or wait for one.
        var consumer = new ConsumerConfig(NatsProtocol.Consumer(Generation))
        {
            AckPolicy = ConsumerConfigAckPolicy.Explicit,
            AckWait = NatsProtocol.Deadline,
            MaxAckPending = -1,
            MaxWaiting = 65_536,
        };
        await _jetStream.CreateOrUpdateConsumerAsync(NatsProtocol.Stream(run), consumer, cancellation);
    }
}
