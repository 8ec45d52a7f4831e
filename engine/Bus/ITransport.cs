namespace CouplingEngine.Bus;

/// <summary>Carries requests to workers, and their answers back. Any thread may call it.</summary>
internal interface ITransport : IAsyncDisposable
{
    /// <summary>Makes a context available to every worker, before any request names it.</summary>
    Task ShareAsync(string key, byte[] context, CancellationToken cancellation);

    /// <summary>Has one worker answer a request. It waits while the queue is full.</summary>
    /// <param name="onEvent">
    /// Is given the <see cref="MessageKind.Started"/> and <see cref="MessageKind.Progress"/> messages.
    /// </param>
    /// <param name="cancellation">Ends the wait at once, and tells the worker to stop.</param>
    /// <returns>The <see cref="MessageKind.Reply"/> or <see cref="MessageKind.Failure"/>.</returns>
    Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation);
}
