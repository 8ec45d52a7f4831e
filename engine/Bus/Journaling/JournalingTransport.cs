using CouplingEngine.Core.Results;

namespace CouplingEngine.Bus.Journaling;

/// <summary>Answers from the journal where it can, and records every reply before the study sees it.</summary>
internal sealed class JournalingTransport(ITransport inner, Journal journal) : ITransport
{
    public Task ShareAsync(string key, byte[] context, CancellationToken cancellation) =>
        inner.ShareAsync(key, context, cancellation);

    public async Task<Envelope> RequestAsync(Envelope request, Action<Envelope> onEvent, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        UInt128 key = Journal.KeyOf($"{request.Job} {request.Context}", request.Payload);
        if (journal.Find(key) is { } known)
        {
            byte[]? packedWarnings = journal.Find(WarningsKey(request));
            RunWarning[] warnings = packedWarnings is null
                ? []
                : PayloadSerializer.Unpack<RunWarning[]>(packedWarnings);
            return request.Answer(MessageKind.Reply, known) with { Warnings = warnings };
        }

        Envelope answer = await inner.RequestAsync(request, onEvent, cancellation);

        // The warnings come first, so that no reply is ever found without them.
        if (answer.Warnings.Length > 0)
        {
            journal.Add(WarningsKey(request), PayloadSerializer.Pack(answer.Warnings));
        }

        if (answer.Kind == MessageKind.Reply)
        {
            journal.Add(key, answer.Payload);
        }

        return answer;
    }

    /// <summary>The transport and the journal belong to the caller.</summary>
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static UInt128 WarningsKey(Envelope request) =>
        Journal.KeyOf($"warnings {request.Job} {request.Context}", request.Payload);
}
