namespace CouplingEngine.Bus.Nats;

/// <summary>A request that a master has queued, and whose answer it waits for.</summary>
internal sealed class PendingRequest(Envelope request, Action<Envelope> onEvent)
{
    private readonly TaskCompletionSource<Envelope> _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Envelope Request => request;

    /// <summary>The first reply or failure. Any later one is a duplicate.</summary>
    public Task<Envelope> Answer => _answer.Task;

    /// <summary>The bytes that went into the queue, which may name an object in the run's store.</summary>
    public byte[]? Sent { get; set; }

    /// <summary>Whether a worker has begun it.</summary>
    public bool IsTaken { get; private set; }

    public void Receive(Envelope message)
    {
        if (message.Kind is MessageKind.Reply or MessageKind.Failure)
        {
            _answer.TrySetResult(message);
        }
        else if (message.Kind is MessageKind.Started or MessageKind.Progress)
        {
            IsTaken = true;
            onEvent(message);
        }
    }
}
