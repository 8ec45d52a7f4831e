using CouplingEngine.Core.External;

namespace CouplingEngine.Core.Plugins;

/// <summary>Recognizes the folder of a plugin, by an assembly or a manifest, and reads which modules it offers.</summary>
internal static class PluginFolder
{
    /// <summary>Passes over hidden entries, such as an installation under way, and over those that cannot be read.</summary>
    private static readonly EnumerationOptions Visible = new();

    /// <summary>The folder itself if it is a plugin, else the plugins directly in it.</summary>
    public static string[] In(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return !Directory.Exists(folder) ? []
            : IsPlugin(folder) ? [folder]
            : Array.FindAll(Directory.GetDirectories(folder, "*", Visible), IsPlugin);
    }

    /// <exception cref="InputException">The plugin cannot be read.</exception>
    public static List<ModuleEntry> Scan(string folder)
    {
        try
        {
            return HasManifest(folder)
                ? PluginManifest.Scan(folder)
                : AssemblyPlugin.Scan(
                    AssemblyPlugin.MainAssembly(folder)
                        ?? throw new InputException(
                            "it has several assemblies, and none has a .deps.json file or the folder's name"
                        )
                );
        }
        catch (Exception error)
            when (error
                    is InputException
                        or BadImageFormatException
                        or InvalidOperationException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            throw new InputException(
                $"The plugin in {folder} cannot be read: {error.Message.TrimEnd('.')}. Rebuild or remove it.",
                error
            );
        }
    }

    private static bool HasManifest(string folder) => File.Exists(Path.Combine(folder, PluginManifest.FileName));

    private static bool IsPlugin(string folder) =>
        HasManifest(folder) || Directory.EnumerateFiles(folder, "*.dll", Visible).Any();
}
