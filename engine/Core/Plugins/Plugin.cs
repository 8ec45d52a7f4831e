using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace CouplingEngine.Core.Plugins;

/// <summary>A folder that offers modules.</summary>
public sealed class Plugin(string name, string version, string folder)
{
    public string Name { get; } = name;

    public string Version { get; } = version;

    public string Folder { get; } = folder;

    /// <summary>
    /// The SHA-256 over the names and contents of its files, apart from debugging symbols and caches.
    /// </summary>
    public string Hash => field ??= HashFiles();

    /// <summary>Whether it ships with the program.</summary>
    internal bool IsBuiltIn => Path.GetDirectoryName(Folder) == ModuleCatalog.BuiltInFolder;

    /// <summary>Those that have been read. A study may build its model thousands of times.</summary>
    internal ConcurrentDictionary<(string Module, string Name), Preset> Presets { get; } = new();

    private string HashFiles()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        IEnumerable<string> allFiles = Directory.EnumerateFiles(Folder, "*", SearchOption.AllDirectories);
        IEnumerable<string> names = allFiles.Where(file => !IsSymbolsOrCache(file)).Select(PortableName);
        foreach (string name in names.Order(StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name));
            hash.AppendData(File.ReadAllBytes(Path.Combine(Folder, name)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static bool IsSymbolsOrCache(string file) => Path.GetExtension(file) is ".pdb" or ".pyc";

    /// <summary>The path within the plugin, the same on every operating system.</summary>
    private string PortableName(string file) => Path.GetRelativePath(Folder, file).Replace('\\', '/');
}
