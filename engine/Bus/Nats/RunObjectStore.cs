using System.Text;
using CouplingEngine.Core;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.ObjectStore;

namespace CouplingEngine.Bus.Nats;

/// <summary>A run's object store. It holds the contexts, and each message that is too large to send, in whose place goes <c>@</c> and its name.</summary>
internal sealed class RunObjectStore(NatsConnection connection, string run)
{
    /// <summary>Left in a message for its subject and headers.</summary>
    private const int Overhead = 1024;

    private const byte Marker = (byte)'@';
    private readonly NatsObjContext _stores = new(new NatsJSContext(connection));

    private string Bucket => NatsProtocol.Stream(run);

    public async Task CreateAsync(CancellationToken cancellation) =>
        await _stores.CreateObjectStoreAsync(
            new NatsObjConfig(Bucket) { Storage = NatsObjStorageType.Memory },
            cancellation
        );

    public async Task PutAsync(string name, byte[] bytes, CancellationToken cancellation)
    {
        CheckSize((ulong)bytes.Length);
        await WithStoreAsync(async (store, patience) => await store.PutAsync(name, bytes, patience), cancellation);
    }

    public Task<byte[]> GetAsync(string name, CancellationToken cancellation) =>
        !NatsProtocol.IsName(name)
            ? throw new RunException("A message is malformed: it names no stored object.")
            : WithStoreAsync(
                async (store, patience) =>
                {
                    var info = await store.GetInfoAsync(name, cancellationToken: patience);
                    CheckSize(info.Size);
                    // A link could lead to another store.
                    return info.Options?.Link is null
                        ? await store.GetBytesAsync(name, patience)
                        : throw new RunException("A message is malformed: it names a link.");
                },
                cancellation
            );

    /// <summary>The bytes to send for a message.</summary>
    public async Task<byte[]> WrapAsync(Envelope message, CancellationToken cancellation)
    {
        byte[] bytes = message.Encode();
        if (bytes.Length + Overhead <= connection.ServerInfo!.MaxPayload)
        {
            return bytes;
        }

        string name = Guid.NewGuid().ToString();
        await PutAsync(name, bytes, cancellation);
        return [Marker, .. Encoding.ASCII.GetBytes(name)];
    }

    /// <exception cref="RunException">The bytes are no message.</exception>
    public async Task<Envelope> UnwrapAsync(byte[]? received, CancellationToken cancellation) =>
        Envelope.Decode(NameIn(received) is { } name ? await GetAsync(name, cancellation) : received);

    /// <summary>Frees the room of a message that was stored. What this misses goes with the store at the end of the run.</summary>
    public async Task ReleaseAsync(byte[]? sent)
    {
        try
        {
            if (NameIn(sent) is { } name && NatsProtocol.IsName(name))
            {
                await WithStoreAsync(
                    async (store, patience) =>
                    {
                        await store.DeleteAsync(name, patience);
                        return true;
                    },
                    CancellationToken.None
                );
            }
        }
        catch (Exception error) when (NatsProtocol.IsOutage(error, CancellationToken.None)) { }
    }

    private static string? NameIn(byte[]? bytes) =>
        bytes is [Marker, .. var name] ? Encoding.ASCII.GetString(name) : null;

    private static void CheckSize(ulong bytes)
    {
        if (bytes > NatsProtocol.MostBytes)
        {
            throw new RunException(
                $"A message of {bytes >> 20} MB is above the limit of {NatsProtocol.MostBytes >> 20} MB. Use a smaller model or smaller batches."
            );
        }
    }

    // A transfer that a restarting server cuts off would otherwise wait for ever.
    private async Task<T> WithStoreAsync<T>(
        Func<INatsObjStore, CancellationToken, Task<T>> use,
        CancellationToken cancellation
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromMinutes(1));
        return await use(await _stores.GetObjectStoreAsync(Bucket, patience.Token), patience.Token);
    }
}
