using System.Security.Cryptography;

namespace CouplingEngine.Bus;

/// <summary>
/// What a worker must know before it can answer the requests of one case. It is sent once, and named by its hash.
/// </summary>
/// <param name="Config">The case as JSON, with all files read into it.</param>
public sealed record JobContext(string Config)
{
    public static string KeyOf(byte[] packed) => Convert.ToHexStringLower(SHA256.HashData(packed).AsSpan(0, 16));
}
