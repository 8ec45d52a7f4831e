namespace CouplingEngine.Core.Plugins;

/// <summary>
/// One plugin that is not installed: in a folder, or in a NuGet package, which stays unpacked until this is disposed.
/// </summary>
internal sealed class PluginSource : IDisposable
{
    private readonly DirectoryInfo? _temporaryFolder;

    /// <param name="path">A plugin's folder, a folder that holds one plugin, or a <c>.nupkg</c>.</param>
    /// <exception cref="InputException">It is none of these.</exception>
    public PluginSource(string path)
    {
        bool isPackage = File.Exists(path);
        if (!isPackage && !Directory.Exists(path))
        {
            throw new InputException($"{path}: there is no such file or folder. Name a plugin's folder or a .nupkg.");
        }

        try
        {
            string folder = path;
            if (isPackage)
            {
                _temporaryFolder = Directory.CreateTempSubdirectory("couple-package-");
                folder = PluginPackage.Unpack(path, _temporaryFolder);
            }

            Modules = ScanOnlyPlugin(folder, path);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Plugin Plugin => Modules[0].Plugin;

    /// <summary>There is at least one.</summary>
    public IReadOnlyList<ModuleEntry> Modules { get; }

    public void Dispose()
    {
        try
        {
            _temporaryFolder?.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a loaded assembly locked, so it stays among the temporary files.
        }
    }

    /// <param name="path">What the user named, for messages.</param>
    private static List<ModuleEntry> ScanOnlyPlugin(string folder, string path)
    {
        string[] pluginFolders = PluginFolder.FindAll(folder);
        if (pluginFolders.Length == 0)
        {
            throw new InputException(
                $"{path} holds no plugin: neither an assembly nor a plugin.json. "
                    + "Build it first, or name the folder that it was built into."
            );
        }

        if (pluginFolders.Length > 1)
        {
            string names = string.Join(", ", pluginFolders.Select(Path.GetFileName).Order());
            throw new InputException($"{path} holds several plugins: {names}. Name one of them.");
        }

        List<ModuleEntry> modules = PluginFolder.Scan(pluginFolders[0]);
        if (modules.Count == 0)
        {
            throw new InputException(
                $"{path} offers no module. Mark a class with [Module], or list one in plugin.json."
            );
        }

        return modules;
    }
}
