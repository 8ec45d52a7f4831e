using CouplingEngine.Bus;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Two workers in this process, and the number of requests sent to them.</summary>
internal sealed class CountingTransport : ITransport
{
    private readonly InProcessTransport _inner = new(2, () => Jobs.NewWorker(TestEngine.Catalog));

    public int Requests { get; private set; }

    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation) =>
        _inner.ShareAsync(key, context, cancellation);

    public Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation)
    {
        Requests++;
        return _inner.RequestAsync(request, onEvent, cancellation);
    }

    public ValueTask DisposeAsync() => _inner.DisposeAsync();
}
