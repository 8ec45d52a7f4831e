using System.Runtime.Loader;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using Assembly = System.Reflection.Assembly;
using AssemblyName = System.Reflection.AssemblyName;

namespace CouplingEngine.Core.Plugins;

/// <summary>A folder of installed plugins, each in a folder of its name.</summary>
internal sealed class PluginStore(string folder)
{
    /// <summary>
    /// The user's own store: <c>COUPLE_PLUGINS</c>, or else <c>couple/plugins</c> among the user's application data.
    /// </summary>
    public static string UserFolder
    {
        get
        {
            string? chosen = Environment.GetEnvironmentVariable("COUPLE_PLUGINS");
            if (!string.IsNullOrEmpty(chosen))
            {
                return chosen;
            }

            string applicationData = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            );
            return Path.Combine(applicationData, "couple", "plugins");
        }
    }

    public string Folder { get; } = Path.GetFullPath(folder);

    /// <summary>
    /// Installs a plugin in place of any of its name, once all its modules have loaded. A failure changes nothing.
    /// </summary>
    /// <returns>The folder of the installed plugin.</returns>
    public string Add(PluginSource source)
    {
        Plugin plugin = source.Plugin;
        CheckName(plugin);
        CheckStoreIsOutside(plugin);
        string target = Path.Combine(Folder, plugin.Name);
        CheckForNameConflicts(source, target);
        foreach (ModuleEntry entry in source.Modules)
        {
            ConfigNode errorLocation = ConfigNode.Empty(new Origin(plugin.Name));
            Module module = ReflectedModule.Create(entry, errorLocation).Module;
            CheckDependencies(module, plugin);
        }

        ReplaceFolder(target, replacement: new DirectoryInfo(plugin.Folder));
        return target;
    }

    /// <summary>Removes a plugin, even one that cannot be read any more.</summary>
    public void Remove(string name)
    {
        string[] installed = InstalledNames();
        if (!installed.Contains(name))
        {
            throw new InputException($"No plugin '{name}' is installed in {Folder}. {Suggestion.For(name, installed)}");
        }

        ReplaceFolder(Path.Combine(Folder, name), replacement: null);
    }

    internal static bool IsValidName(string? name)
    {
        if (string.IsNullOrEmpty(name) || !char.IsLetter(name[0]))
        {
            return false;
        }

        return name.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_');
    }

    private string[] InstalledNames()
    {
        if (!Directory.Exists(Folder))
        {
            return [];
        }

        IEnumerable<string> names = new DirectoryInfo(Folder).GetDirectories().Select(subfolder => subfolder.Name);
        return [.. names.Where(name => !name.StartsWith('.'))];
    }

    private static void CheckName(Plugin plugin)
    {
        if (!IsValidName(plugin.Name))
        {
            throw new InputException(
                $"'{plugin.Name}' cannot name a plugin. "
                    + "Use letters, digits, dots, hyphens and underscores, and begin with a letter."
            );
        }
    }

    private void CheckStoreIsOutside(Plugin plugin)
    {
        string storePath = Folder + Path.DirectorySeparatorChar;
        string pluginPath = plugin.Folder + Path.DirectorySeparatorChar;
        if (storePath.StartsWith(pluginPath, StringComparison.Ordinal))
        {
            throw new InputException(
                $"{plugin.Folder} holds the installed plugins, and cannot be copied into itself. "
                    + "Move the plugin to a folder of its own."
            );
        }
    }

    /// <param name="target">The plugin in this folder is about to be replaced, and so is no conflict.</param>
    private void CheckForNameConflicts(PluginSource source, string target)
    {
        string pluginName = source.Plugin.Name;
        ModuleCatalog catalog = ModuleCatalog.In(ModuleCatalog.BuiltInFolder, Folder);
        List<ModuleEntry> offered = [.. catalog.Modules.Where(module => module.Plugin.Folder != target)];
        if (offered.Find(other => other.Plugin.Name == pluginName) is { } namesake)
        {
            throw new InputException(
                $"The plugin in {namesake.Plugin.Folder} is called {pluginName} too. Rename yours."
            );
        }

        foreach (ModuleEntry module in source.Modules)
        {
            if (offered.Find(other => other.Name == module.Name) is { } conflict)
            {
                throw new InputException(
                    $"'{module.Name}' of {pluginName} is already offered by {conflict.Plugin.Name} "
                        + $"in {conflict.Plugin.Folder}. Rename the module, or remove that plugin."
                );
            }

            offered.Add(module);
        }
    }

    /// <summary>The runtime would look for a library only when the code that needs it first runs.</summary>
    private static void CheckDependencies(Module module, Plugin plugin)
    {
        Assembly assembly = module.GetType().Assembly;
        foreach (AssemblyName dependency in assembly.GetReferencedAssemblies())
        {
            try
            {
                AssemblyLoadContext.GetLoadContext(assembly)!.LoadFromAssemblyName(dependency);
            }
            catch (Exception error) when (error is IOException or BadImageFormatException)
            {
                throw new InputException(
                    $"{plugin.Name} needs {dependency.Name} {dependency.Version}, which does not come with it. "
                        + "Build it with EnableDynamicLoading, and ship its whole output folder.",
                    error
                );
            }
        }
    }

    /// <param name="replacement">The folder to copy into the target's place; null to remove the target.</param>
    private void ReplaceFolder(string target, DirectoryInfo? replacement)
    {
        try
        {
            SwapIn(target, replacement);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string reason = error.Message.TrimEnd('.');
            throw new InputException(
                $"Cannot change {target}: {reason}. COUPLE_PLUGINS can name another folder for plugins.",
                error
            );
        }
    }

    /// <summary>
    /// Copies into a hidden folder and swaps the copy in by renaming, so that no run finds half a plugin.
    /// </summary>
    private void SwapIn(string target, DirectoryInfo? replacement)
    {
        string workFolder = Path.Combine(Folder, "." + Path.GetRandomFileName());
        string staged = Path.Combine(workFolder, "new");
        string backup = Path.Combine(workFolder, "old");
        Directory.CreateDirectory(workFolder).Attributes |= FileAttributes.Hidden;
        try
        {
            if (replacement is not null)
            {
                CopyFolder(replacement, staged);
            }

            MoveIfExists(target, backup);
            MoveIfExists(staged, target);
        }
        catch
        {
            MoveIfExists(backup, target);
            throw;
        }
        finally
        {
            Directory.Delete(workFolder, recursive: true);
        }
    }

    private static void MoveIfExists(string from, string to)
    {
        if (Directory.Exists(from))
        {
            Directory.Move(from, to);
        }
    }

    private static void CopyFolder(DirectoryInfo from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (FileSystemInfo entry in from.GetFileSystemInfos())
        {
            if (entry.Name is ".git" or "__pycache__")
            {
                continue;
            }

            string target = Path.Combine(to, entry.Name);
            if (entry is not DirectoryInfo subfolder)
            {
                File.Copy(entry.FullName, target);
                continue;
            }

            if (subfolder.LinkTarget is not null)
            {
                throw new IOException($"{subfolder.FullName} is a link to a folder. Put a copy in its place");
            }

            CopyFolder(subfolder, target);
        }
    }
}
