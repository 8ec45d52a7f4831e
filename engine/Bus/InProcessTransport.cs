using System.Collections.Concurrent;

namespace CouplingEngine.Bus;

/// <summary>
/// Workers on threads of this process. Messages pass as bytes, exactly as they would between machines.
/// </summary>
internal sealed class InProcessTransport : ITransport
{
    private const int QueuedPerWorker = 4;

    /// <summary>How long disposal waits for a module that ignores cancellation.</summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, byte[]> _contexts = [];
    private readonly BlockingCollection<Delivery> _queue = [];

    /// <summary>Counts the free places in the queue.</summary>
    private readonly SemaphoreSlim _room;

    /// <summary>The threads start with the first request, since many runs make none.</summary>
    private readonly Lazy<Task> _workers;

    public InProcessTransport(int workers, Func<Worker> createWorker)
    {
        _room = new SemaphoreSlim(QueuedPerWorker * workers);
        _workers = new Lazy<Task>(() => StartWorkers(workers, createWorker));
    }

    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation)
    {
        _contexts[key] = context;
        return Task.CompletedTask;
    }

    /// <summary>Drops contexts that no request will name again.</summary>
    public void Forget(IEnumerable<string> keys)
    {
        foreach (string key in keys)
        {
            _contexts.TryRemove(key, out _);
        }
    }

    public async Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation)
    {
        _ = _workers.Value;
        await _room.WaitAsync(cancellation);
        var answer = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(new Delivery(request.Encode(), onEvent, answer, cancellation), CancellationToken.None);
        return Envelope.Decode(await answer.Task.WaitAsync(cancellation));
    }

    public async ValueTask DisposeAsync()
    {
        _queue.CompleteAdding();
        if (_workers.IsValueCreated)
        {
            await Task.WhenAny(_workers.Value, Task.Delay(ShutdownTimeout));
        }
    }

    private Task StartWorkers(int count, Func<Worker> createWorker)
    {
        return Task.WhenAll(Enumerable.Range(0, count).Select(_ => StartThread()));

        Task StartThread() =>
            Task.Factory.StartNew(
                () => Serve(createWorker),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
    }

    private void Serve(Func<Worker> createWorker)
    {
        using Worker worker = createWorker();
        foreach (var (request, onEvent, answer, cancellation) in _queue.GetConsumingEnumerable())
        {
            _room.Release();
            try
            {
                cancellation.ThrowIfCancellationRequested();
                Envelope reply = worker.Handle(Envelope.Decode(request), key => _contexts[key], onEvent, cancellation);
                answer.SetResult(reply.Encode());
            }
            catch (OperationCanceledException)
            {
                answer.SetCanceled(cancellation);
            }
        }
    }

    private sealed record Delivery(
        byte[] Request,
        Action<Envelope> OnEvent,
        TaskCompletionSource<byte[]> Answer,
        CancellationToken Cancellation
    );
}
