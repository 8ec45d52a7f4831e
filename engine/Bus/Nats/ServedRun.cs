using System.Collections.Concurrent;
using CouplingEngine.Core;
using NATS.Client.Core;
using NATS.Client.JetStream;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>One run as a worker sees it. It takes a request only when a thread is idle, so that no work waits here while another machine could do it.</summary>
internal sealed class ServedRun : IDisposable
{
    /// <summary>How long results are kept for a master that is silent, since its server may be restarting.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(1);

    private static readonly NatsJSNextOpts OneRequest = new() { Expires = TimeSpan.FromSeconds(2) };

    private readonly NatsConnection _connection;
    private readonly string _run;
    private readonly RunObjectStore _objectStore;
    private readonly InProcessTransport _local;
    private readonly SemaphoreSlim _idleThreads;
    private readonly CancellationTokenSource _over;
    private readonly ConcurrentDictionary<string, bool> _contexts = [];
    private long _heard = Environment.TickCount64;
    private int _finished;
    private volatile string _consumer;

    public ServedRun(
        NatsConnection connection,
        Announcement call,
        InProcessTransport local,
        SemaphoreSlim idleThreads,
        CancellationToken cancellation
    )
    {
        (_connection, _run, _local, _idleThreads, _objectStore) = (
            connection,
            call.Run,
            local,
            idleThreads,
            new RunObjectStore(connection, call.Run)
        );
        _consumer = NatsProtocol.Consumer(call.Generation);
        _over = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _over.CancelAfter(Abandoned);
        Ended = ServeAsync();
    }

    public Task Ended { get; }

    private bool HasMaster =>
        Environment.TickCount64 - Volatile.Read(ref _heard) < NatsProtocol.Deadline.TotalMilliseconds;

    public void Hear(Announcement call)
    {
        Volatile.Write(ref _heard, Environment.TickCount64);
        _consumer = NatsProtocol.Consumer(call.Generation);
        _over.CancelAfter(call.IsOver ? TimeSpan.Zero : Abandoned);
    }

    public void Dispose() => _over.Dispose();

    private async Task ServeAsync()
    {
        Log.Information("Serving run {Run}", _run);
        List<Task> attending = [];
        INatsJSConsumer? queue = null;
        while (!_over.IsCancellationRequested)
        {
            try
            {
                // The thread is not reserved while waiting, or a quiet run would starve a busy one.
                await _idleThreads.WaitAsync(_over.Token);
                _idleThreads.Release();
                queue =
                    queue?.Info.Name == _consumer
                        ? queue
                        : await new NatsJSContext(_connection).GetConsumerAsync(
                            NatsProtocol.Stream(_run),
                            _consumer,
                            _over.Token
                        );
                if (!HasMaster)
                {
                    await Task.Delay(NatsProtocol.Heartbeat, _over.Token);
                }
                else if (
                    await queue.NextAsync<byte[]>(opts: OneRequest, cancellationToken: _over.Token) is { } delivery
                )
                {
                    attending.RemoveAll(task => task.IsCompleted);
                    attending.Add(AttendAsync(delivery));
                }
            }
            catch (Exception error) when (NatsProtocol.IsOutage(error, CancellationToken.None))
            {
                await Task.Delay(NatsProtocol.Heartbeat, _over.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        await Task.WhenAll(attending);
        _local.Forget(_contexts.Keys.Select(Local));
        Log.Information("Left run {Run} after {Count} request(s)", _run, _finished);
    }

    /// <summary>Sees one delivery through, and tells the queue meanwhile that this worker is alive.</summary>
    private async Task AttendAsync(INatsJSMsg<byte[]> delivery)
    {
        using var unwanted = CancellationTokenSource.CreateLinkedTokenSource(_over.Token);
        Envelope? request = null;
        Task heartbeats = BeatAsync(delivery, () => request, unwanted);
        try
        {
            Envelope answer;
            await _idleThreads.WaitAsync(unwanted.Token);
            try
            {
                request = await _objectStore.UnwrapAsync(delivery.Data, unwanted.Token);
                answer = await AnswerAsync(request, (int)(delivery.Metadata?.NumDelivered ?? 1), unwanted);
            }
            finally
            {
                _idleThreads.Release();
            }

            await HandOverAsync(answer, unwanted.Token);
            Interlocked.Increment(ref _finished);
            await QuietlyAsync(() => delivery.AckAsync());
        }
        catch (RunException malformed)
        {
            Log.Warning("Ignored a message of run {Run}. {Reason}", _run, malformed.Message);
            await QuietlyAsync(() => delivery.AckTerminateAsync());
        }
        catch (Exception error) when (NatsProtocol.IsOutage(error, CancellationToken.None))
        {
            // Work that the master no longer wants is done with. Any other goes to the next worker.
            bool isDoneWith = unwanted.IsCancellationRequested && !_over.IsCancellationRequested;
            await QuietlyAsync(() =>
                isDoneWith ? delivery.AckAsync() : delivery.NakAsync(new AckOpts { NakDelay = NatsProtocol.Heartbeat })
            );
        }
        finally
        {
            await unwanted.CancelAsync();
            await heartbeats;
        }
    }

    private async Task<Envelope> AnswerAsync(Envelope request, int tries, CancellationTokenSource unwanted)
    {
        try
        {
            if (tries > NatsProtocol.MostTries)
            {
                throw new RunException(
                    $"{NatsProtocol.MostTries} workers have died or fallen silent over {request.Describe()}. Run it without --bus to see why."
                );
            }

            if (!_contexts.ContainsKey(request.Context))
            {
                await _local.ShareAsync(
                    Local(request.Context),
                    await _objectStore.GetAsync(request.Context, unwanted.Token),
                    unwanted.Token
                );
                _contexts[request.Context] = true;
            }
        }
        catch (RunException refusal)
        {
            return request.Answer(
                MessageKind.Failure,
                PayloadSerializer.Pack(new Failure(IsBadInput: false, refusal.Message))
            );
        }

        long told = 0;
        return await _local.RequestAsync(
            request with
            {
                Context = Local(request.Context),
            },
            message =>
            {
                if (
                    message.Kind == MessageKind.Started
                    || Environment.TickCount64 - told > NatsProtocol.Heartbeat.TotalMilliseconds
                )
                {
                    told = Environment.TickCount64;
                    _ = QuietlyAsync(() => _connection.PublishAsync(NatsProtocol.Answers(_run), message.Encode()));
                }
            },
            unwanted.Token
        );
    }

    /// <summary>Repeats an answer until the master confirms it.</summary>
    private async Task HandOverAsync(Envelope answer, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await TellAsync(await _objectStore.WrapAsync(answer, cancellation), cancellation);
                return;
            }
            catch (Exception error) when (error is RunException || RunQueue.Refusal(error) is not null)
            {
                answer = answer.Answer(
                    MessageKind.Failure,
                    PayloadSerializer.Pack(new Failure(IsBadInput: false, (RunQueue.Refusal(error) ?? error).Message))
                );
            }
            catch (Exception error) when (NatsProtocol.IsOutage(error, cancellation))
            {
                await Task.Delay(NatsProtocol.Heartbeat, cancellation);
            }
        }
    }

    private async Task BeatAsync(INatsJSMsg<byte[]> delivery, Func<Envelope?> request, CancellationTokenSource unwanted)
    {
        using var timer = new PeriodicTimer(NatsProtocol.Heartbeat);
        await using CancellationTokenRegistration stop = unwanted.Token.Register(timer.Dispose);
        Task asking = Task.CompletedTask;
        while (await timer.WaitForNextTickAsync())
        {
            await QuietlyAsync(() => delivery.AckProgressAsync(cancellationToken: unwanted.Token));
            // A slow master must not delay the next sign of life.
            asking =
                !asking.IsCompleted || request() is not { } running
                    ? asking
                    : QuietlyAsync(async () =>
                    {
                        if (!await TellAsync(running.Answer(MessageKind.Heartbeat, []).Encode(), unwanted.Token))
                        {
                            _ = unwanted.CancelAsync();
                        }
                    });
        }

        await asking;
    }

    /// <returns>Whether the master still wants the request's result.</returns>
    private async Task<bool> TellAsync(byte[] message, CancellationToken cancellation) =>
        (
            await _connection.RequestAsync<byte[], byte[]>(
                NatsProtocol.Answers(_run),
                message,
                cancellationToken: cancellation
            )
        ).Data
            is not { } reply
            ? throw new NatsNoReplyException()
            : reply.SequenceEqual(NatsProtocol.Wanted);

    /// <summary>Keeps the contexts of different runs apart, whatever keys they claim.</summary>
    private string Local(string context) => $"{_run}/{context}";

    /// <summary>For a message whose loss the queue's deadline makes good.</summary>
    private static async Task QuietlyAsync(Func<ValueTask> send)
    {
        try
        {
            await send();
        }
        catch (Exception error)
            when (error is ObjectDisposedException || NatsProtocol.IsOutage(error, CancellationToken.None)) { }
    }
}
