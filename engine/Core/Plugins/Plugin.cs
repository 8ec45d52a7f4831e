using System.Security.Cryptography;
using System.Text;

namespace CouplingEngine.Core.Plugins;

/// <summary>A folder that offers modules.</summary>
public sealed class Plugin(string name, string version, string folder)
{
    public string Name { get; } = name;

    public string Version { get; } = version;

    public string Folder { get; } = folder;

    /// <summary>The SHA-256 over the names and contents of its files, apart from debugging symbols and caches.</summary>
    public string Hash => field ??= HashFiles();

    private string HashFiles()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var files = Directory
            .EnumerateFiles(Folder, "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is not (".pdb" or ".pyc"))
            .Select(file => Path.GetRelativePath(Folder, file).Replace('\\', '/'));
        foreach (string file in files.Order(StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(file));
            hash.AppendData(File.ReadAllBytes(Path.Combine(Folder, file)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}

/// <summary>A module that a plugin offers. Its code is not loaded until <paramref name="Create"/> is called.</summary>
public sealed record ModuleEntry(
    string Name,
    string Description,
    string? DefaultPreset,
    Plugin Plugin,
    Func<Module> Create
);
