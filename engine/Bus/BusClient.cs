using CouplingEngine.Core;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Bus;

/// <summary>A study's end of the bus: typed requests and replies within one context.</summary>
internal sealed class BusClient
{
    private readonly ITransport _transport;
    private readonly string _context;
    private readonly TimeSpan? _timeout;

    private BusClient(ITransport transport, string context, TimeSpan? timeout)
    {
        _transport = transport;
        _context = context;
        _timeout = timeout;
    }

    /// <param name="timeout">How long a worker may take over one request, not counting the wait in the queue.</param>
    public static async Task<BusClient> OpenAsync(
        ITransport transport,
        JobContext context,
        TimeSpan? timeout,
        CancellationToken cancellation
    )
    {
        byte[] packed = context.Pack();
        string key = JobContext.KeyOf(packed);
        await transport.ShareAsync(key, packed, cancellation);
        return new BusClient(transport, key, timeout);
    }

    /// <exception cref="RunException">The job failed or took too long.</exception>
    /// <exception cref="InputException">The job refused the config.</exception>
    public async Task<TReply> AskAsync<TRequest, TReply>(TRequest request, ProgressMonitor monitor)
        where TRequest : IRequest<TReply>
    {
        Envelope reply = await ExchangeAsync<TRequest, TReply>(request, monitor);
        return UnpackReply<TReply>(reply, monitor);
    }

    /// <summary>
    /// Asks in parallel and yields the replies in order, with at most <paramref name="inFlight"/> unanswered. The first
    /// failure cancels the rest.
    /// </summary>
    public async IAsyncEnumerable<TReply> AskAllAsync<TRequest, TReply>(
        IEnumerable<TRequest> requests,
        ProgressMonitor monitor,
        int inFlight = 256
    )
        where TRequest : IRequest<TReply>
    {
        using var abandoned = CancellationTokenSource.CreateLinkedTokenSource(monitor.Cancellation);
        ProgressMonitor untilAbandoned = monitor with { Cancellation = abandoned.Token };
        var pending = new Queue<Task<Envelope>>();
        try
        {
            foreach (TRequest request in requests)
            {
                pending.Enqueue(ExchangeAsync<TRequest, TReply>(request, untilAbandoned));
                while (pending.Count >= inFlight || FirstIsAnswered())
                {
                    yield return UnpackReply<TReply>(await pending.Dequeue(), monitor);
                }
            }

            while (pending.Count > 0)
            {
                yield return UnpackReply<TReply>(await pending.Dequeue(), monitor);
            }
        }
        finally
        {
            await abandoned.CancelAsync();
        }

        bool FirstIsAnswered() => pending.Count > 0 && pending.Peek().IsCompleted;
    }

    /// <summary>
    /// Warnings are passed on as replies are taken, so that their order does not depend on the workers.
    /// </summary>
    private static TReply UnpackReply<TReply>(Envelope reply, ProgressMonitor monitor)
    {
        monitor.Warn(reply.Warnings);
        return PayloadSerializer.Unpack<TReply>(reply.Payload);
    }

    private async Task<Envelope> ExchangeAsync<TRequest, TReply>(TRequest request, ProgressMonitor monitor)
        where TRequest : IRequest<TReply>
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(monitor.Cancellation);
        await using var timer = _timeout is null ? null : new Timer(_ => Expire(deadline));
        Envelope answer;
        try
        {
            byte[] payload = PayloadSerializer.Pack(request);
            var envelope = new Envelope(Guid.NewGuid(), MessageKind.Request, TRequest.Job, _context, payload);
            answer = await _transport.RequestAsync(
                envelope,
                message => HandleEvent(message, timer, monitor),
                deadline.Token
            );
        }
        catch (OperationCanceledException)
            when (!monitor.Cancellation.IsCancellationRequested && deadline.IsCancellationRequested)
        {
            throw new RunException(
                $"The job '{TRequest.Job}' gave no answer within {_timeout!.Value.TotalSeconds} s. "
                    + "Raise --timeout, or look for a module that hangs."
            );
        }

        answer.ThrowIfFailure();
        return answer;
    }

    // Not on the timer's own thread, which disposing the timer waits for.
    private static void Expire(CancellationTokenSource deadline) => _ = deadline.CancelAsync();

    private void HandleEvent(Envelope message, Timer? timer, ProgressMonitor monitor)
    {
        if (message.Kind == MessageKind.Started)
        {
            // A timer that is already disposed ignores this, so an event that comes late does no harm.
            timer?.Change(_timeout!.Value, Timeout.InfiniteTimeSpan);
        }
        else if (message.Kind == MessageKind.Progress)
        {
            var (activity, fraction) = PayloadSerializer.Unpack<ProgressEvent>(message.Payload);
            monitor.Progress?.Invoke(activity, fraction);
        }
    }
}
