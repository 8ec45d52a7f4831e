using System.Security.Cryptography;

namespace CouplingEngine.Bus;

/// <summary>
/// What a worker must know before it can answer the requests of one case. It is sent once, and named by its hash.
/// </summary>
/// <param name="Config">The case as JSON, with all files read into it.</param>
public sealed record JobContext(string Config)
{
    /// <summary>What the study has found so far and every request may start from, packed; null if nothing.</summary>
    public byte[]? Start { get; init; }

    public static string KeyOf(byte[] packed) => Convert.ToHexStringLower(SHA256.HashData(packed).AsSpan(0, 16));

    /// <summary>
    /// A context without a start has no such key, so that journals of every release know it by its hash.
    /// </summary>
    internal byte[] Pack() =>
        Start is null
            ? PayloadSerializer.Pack(new Dictionary<string, string> { [nameof(Config)] = Config })
            : PayloadSerializer.Pack(this);
}
