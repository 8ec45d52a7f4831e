using System.Security.Cryptography;

namespace CouplingEngine.Bus;

/// <summary>What a worker must know before it can answer the requests of one case. It is sent once, and named by its hash.</summary>
/// <param name="Config">The case as JSON, with all files read into it.</param>
/// <param name="Plugins">The version of each plugin that the sender runs, by name.</param>
public sealed record JobContext(string Config, Dictionary<string, string> Plugins)
{
    public static string KeyOf(byte[] packed) => Convert.ToHexStringLower(SHA256.HashData(packed).AsSpan(0, 16));
}
