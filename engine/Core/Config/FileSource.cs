using System.Collections.Concurrent;
using System.Security.Cryptography;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Core.Config;

/// <summary>The one way to the user's files. It notes a hash of each, so that a run can say exactly what it read.</summary>
internal sealed class FileSource
{
    private const long MaxJsonBytes = 32 << 20;
    private readonly ConcurrentDictionary<string, string> _hashes = [];
    private readonly ConcurrentDictionary<(Type, string), Lazy<object>> _parsed = [];

    /// <summary>For workers: a message must never make one read a path.</summary>
    public static FileSource None { get; } = new();

    /// <summary>The SHA-256 of every file read so far, by full path.</summary>
    public IReadOnlyDictionary<string, string> Hashes => _hashes;

    /// <summary>Reads a file whole.</summary>
    /// <param name="namedAt">The config value that names the file, if one does.</param>
    public byte[] Read(string path, long maxBytes, ConfigNode? namedAt = null)
    {
        try
        {
            if (this == None)
            {
                throw Refusal("a worker reads no files. Put the values into the config");
            }

            using FileStream stream = File.OpenRead(path);
            if (!stream.CanSeek || stream.Length > maxBytes)
            {
                throw Refusal(
                    stream.CanSeek
                        ? $"it is larger than the limit of {maxBytes >> 20} MB. Cut it to what the run needs"
                        : "it is a stream. Save it as a file first"
                );
            }

            byte[] bytes = new byte[stream.Length];
            stream.ReadExactly(bytes);
            _hashes[Path.GetFullPath(path)] = Convert.ToHexStringLower(SHA256.HashData(bytes));
            return bytes;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refusal(
                error is FileNotFoundException or DirectoryNotFoundException
                    ? "there is no such file. Check the path"
                        + (namedAt is null ? "" : ", which counts from the config that names it")
                : Directory.Exists(path) ? "it is a folder. Name a file in it"
                : error.Message.TrimEnd('.')
            );
        }

        InputException Refusal(string reason) =>
            namedAt?.Error($"cannot read {path}: {reason}.") ?? new InputException($"Cannot read {path}: {reason}.");
    }

    public ConfigNode ReadJson(string path, ConfigNode? namedAt = null)
    {
        byte[] bytes = Read(path, MaxJsonBytes, namedAt);
        using StreamReader reader = TextEncoding.Open(bytes, TextEncoding.Detect(bytes, path));
        string nearby = Path.GetRelativePath(".", path);
        return ConfigParser.Parse(
            reader.ReadToEnd(),
            new Origin(nearby.StartsWith("..", StringComparison.Ordinal) ? path : nearby, Line: 1)
        );
    }

    /// <summary>Makes something from a file the first time that its key is asked for.</summary>
    internal T Once<T>(string key, Func<T> make)
        where T : class =>
        this == None ? make() : (T)_parsed.GetOrAdd((typeof(T), key), _ => new Lazy<object>(make)).Value;
}
