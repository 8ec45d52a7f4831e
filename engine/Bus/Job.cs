using CouplingEngine.Core.Running;

namespace CouplingEngine.Bus;

/// <summary>
/// One kind of work, prepared for one context and used by one thread. It is disposed if it is
/// <see cref="IDisposable"/>.
/// </summary>
internal abstract class Job
{
    internal abstract byte[] Answer(byte[] request, ProgressMonitor monitor);
}

/// <inheritdoc/>
/// <remarks>
/// A reply must depend on the context and the request alone, never on what this worker was asked before.
/// </remarks>
internal abstract class Job<TRequest, TReply> : Job
    where TRequest : IRequest<TReply>
{
    public abstract TReply Answer(TRequest request, ProgressMonitor monitor);

    internal sealed override byte[] Answer(byte[] request, ProgressMonitor monitor) =>
        PayloadSerializer.Pack(Answer(PayloadSerializer.Unpack<TRequest>(request), monitor));
}

/// <summary>A request's payload. It names the job that answers it.</summary>
internal interface IRequest<TReply>
{
    static abstract string Job { get; }
}
