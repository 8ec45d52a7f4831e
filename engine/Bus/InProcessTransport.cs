using System.Collections.Concurrent;

namespace CouplingEngine.Bus;

/// <summary>Workers on threads of this process. Messages pass as bytes, exactly as they would between machines.</summary>
internal sealed class InProcessTransport : ITransport
{
    private const int QueuedPerWorker = 4;

    /// <summary>How long disposal waits for a module that ignores cancellation.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, byte[]> _contexts = [];
    private readonly BlockingCollection<Delivery> _queue = [];
    private readonly SemaphoreSlim _room;
    private readonly Lazy<Task> _workers;

    public InProcessTransport(int workers, Func<Worker> createWorker)
    {
        _room = new SemaphoreSlim(QueuedPerWorker * workers);
        _workers = new(() =>
            Task.WhenAll(
                Enumerable
                    .Range(0, workers)
                    .Select(_ =>
                        Task.Factory.StartNew(
                            () => Serve(createWorker),
                            CancellationToken.None,
                            TaskCreationOptions.LongRunning,
                            TaskScheduler.Default
                        )
                    )
            )
        );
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
        var delivery = new Delivery(
            request.Encode(),
            onEvent,
            new(TaskCreationOptions.RunContinuationsAsynchronously),
            cancellation
        );
        _queue.Add(delivery, CancellationToken.None);
        return Envelope.Decode(await delivery.Answer.Task.WaitAsync(cancellation));
    }

    public async ValueTask DisposeAsync()
    {
        _queue.CompleteAdding();
        if (_workers.IsValueCreated)
        {
            await Task.WhenAny(_workers.Value, Task.Delay(Patience));
        }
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
                answer.SetResult(
                    worker.Handle(Envelope.Decode(request), key => _contexts[key], onEvent, cancellation).Encode()
                );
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
