namespace CouplingEngine.Bus;

/// <summary>
/// Answers on the calling thread. A study that itself runs on a worker uses it, and so never waits for that worker.
/// </summary>
internal sealed class InlineTransport(Worker worker) : ITransport
{
    private readonly Dictionary<string, byte[]> _contexts = [];
    private readonly Lock _lock = new();

    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation)
    {
        lock (_lock)
        {
            _contexts[key] = context;
            return Task.CompletedTask;
        }
    }

    public Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation)
    {
        lock (_lock)
        {
            return Task.FromResult(worker.Handle(request, key => _contexts[key], onEvent, cancellation));
        }
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
