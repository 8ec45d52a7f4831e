using System.Text;
using CouplingEngine.Core;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.ObjectStore;

namespace CouplingEngine.Bus.Nats;

/// <summary>
/// A run's object store. It holds the contexts, and each message that is too large to send, in whose place goes
/// <c>@</c> and its name.
/// </summary>
internal sealed class RunObjectStore(NatsConnection connection, string run)
{
    /// <summary>Left in a message for its subject and headers.</summary>
    private const int Overhead = 1024;

    private const byte Marker = (byte)'@';

    /// <summary>A transfer that a restarting server breaks off would otherwise wait for ever.</summary>
    private static readonly TimeSpan TransferTimeout = TimeSpan.FromMinutes(1);

    private readonly NatsObjContext _stores = new(new NatsJSContext(connection));

    private string Bucket => NatsProtocol.Stream(run);

    public async Task CreateAsync(CancellationToken cancellation)
    {
        var config = new NatsObjConfig(Bucket) { Storage = NatsObjStorageType.Memory };
        await _stores.CreateObjectStoreAsync(config, cancellation);
    }

    public async Task PutAsync(string name, byte[] bytes, CancellationToken cancellation)
    {
        CheckSize((ulong)bytes.Length);
        using CancellationTokenSource timeout = WithTimeout(cancellation);
        INatsObjStore store = await _stores.GetObjectStoreAsync(Bucket, timeout.Token);
        await store.PutAsync(name, bytes, timeout.Token);
    }

    public async Task<byte[]> GetAsync(string name, CancellationToken cancellation)
    {
        if (!NatsProtocol.IsName(name))
        {
            throw new RunException("A message is malformed: it names no stored object.");
        }

        using CancellationTokenSource timeout = WithTimeout(cancellation);
        INatsObjStore store = await _stores.GetObjectStoreAsync(Bucket, timeout.Token);
        var info = await store.GetInfoAsync(name, cancellationToken: timeout.Token);
        CheckSize(info.Size);

        // A link could lead to another store.
        if (info.Options?.Link is not null)
        {
            throw new RunException("A message is malformed: it names a link.");
        }

        return await store.GetBytesAsync(name, timeout.Token);
    }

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
    public async Task<Envelope> UnwrapAsync(byte[]? received, CancellationToken cancellation)
    {
        string? name = NameIn(received);
        return Envelope.Decode(name is null ? received : await GetAsync(name, cancellation));
    }

    /// <summary>
    /// Frees the room of a message that was stored. What this misses goes with the store at the end of the run.
    /// </summary>
    public async Task ReleaseAsync(byte[]? sent)
    {
        string? name = NameIn(sent);
        if (name is null || !NatsProtocol.IsName(name))
        {
            return;
        }

        try
        {
            using CancellationTokenSource timeout = WithTimeout(CancellationToken.None);
            INatsObjStore store = await _stores.GetObjectStoreAsync(Bucket, timeout.Token);
            await store.DeleteAsync(name, timeout.Token);
        }
        catch (Exception error) when (NatsProtocol.IsOutage(error, CancellationToken.None))
        {
            // Nothing but room is lost.
        }
    }

    /// <summary>The stored object that some bytes stand for; null if they are a message themselves.</summary>
    private static string? NameIn(byte[]? bytes) =>
        bytes is [Marker, .. var name] ? Encoding.ASCII.GetString(name) : null;

    private static void CheckSize(ulong bytes)
    {
        if (bytes > NatsProtocol.MaxMessageBytes)
        {
            throw new RunException(
                $"A message of {bytes >> 20} MB is above the limit of {NatsProtocol.MaxMessageBytes >> 20} MB. "
                    + "Use a smaller model or smaller batches."
            );
        }
    }

    private static CancellationTokenSource WithTimeout(CancellationToken cancellation)
    {
        var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(TransferTimeout);
        return timeout;
    }
}
