using CouplingEngine.Core.External;

namespace CouplingEngine.Core.Plugins;

/// <summary>
/// Recognizes the folder of a plugin, by an assembly or a manifest, and reads which modules it offers.
/// </summary>
internal static class PluginFolder
{
    /// <summary>
    /// The default options pass over hidden entries, such as an installation under way, and over those that cannot be
    /// read.
    /// </summary>
    private static readonly EnumerationOptions VisibleOnly = new();

    /// <summary>The folder itself if it is a plugin, else the plugins directly in it.</summary>
    public static string[] FindAll(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (!Directory.Exists(folder))
        {
            return [];
        }

        if (IsPlugin(folder))
        {
            return [folder];
        }

        string[] subfolders = Directory.GetDirectories(folder, "*", VisibleOnly);
        return Array.FindAll(subfolders, IsPlugin);
    }

    /// <exception cref="InputException">The plugin cannot be read.</exception>
    public static List<ModuleEntry> Scan(string folder)
    {
        try
        {
            return HasManifest(folder) ? PluginManifest.Scan(folder) : ScanMainAssembly(folder);
        }
        catch (Exception error) when (IsFaultOfPlugin(error))
        {
            string reason = error.Message.TrimEnd('.');
            throw new InputException($"The plugin in {folder} cannot be read: {reason}. Rebuild or remove it.", error);
        }
    }

    private static List<ModuleEntry> ScanMainAssembly(string folder)
    {
        if (AssemblyPlugin.FindMainAssembly(folder) is not { } assembly)
        {
            throw new InputException("it has several assemblies, and none has a .deps.json file or the folder's name");
        }

        return AssemblyPlugin.Scan(assembly);
    }

    private static bool IsFaultOfPlugin(Exception error)
    {
        bool isMalformed = error is InputException or BadImageFormatException or InvalidOperationException;
        bool isInaccessible = error is IOException or UnauthorizedAccessException;
        return isMalformed || isInaccessible;
    }

    private static bool HasManifest(string folder) => File.Exists(Path.Combine(folder, PluginManifest.FileName));

    private static bool IsPlugin(string folder) =>
        HasManifest(folder) || Directory.EnumerateFiles(folder, "*.dll", VisibleOnly).Any();
}
