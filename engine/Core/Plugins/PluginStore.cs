using System.Runtime.Loader;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Plugins;

/// <summary>A folder of installed plugins, each in a folder of its name.</summary>
internal sealed class PluginStore(string folder)
{
    /// <summary>The user's own: <c>COUPLE_PLUGINS</c>, or else <c>couple/plugins</c> among the user's application data.</summary>
    public static string UserFolder =>
        Environment.GetEnvironmentVariable("COUPLE_PLUGINS") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "couple",
                "plugins"
            );

    public string Folder { get; } = Path.GetFullPath(folder);

    /// <summary>Installs a plugin in place of any of its name, once all its modules have loaded. A failure changes nothing.</summary>
    /// <returns>Where it now is.</returns>
    public string Add(PluginSource source)
    {
        Plugin plugin = source.Plugin;
        if (!IsName(plugin.Name))
        {
            throw new InputException(
                $"'{plugin.Name}' cannot name a plugin. Use letters, digits, dots, hyphens and underscores, and begin with a letter."
            );
        }

        if (
            (Folder + Path.DirectorySeparatorChar).StartsWith(
                plugin.Folder + Path.DirectorySeparatorChar,
                StringComparison.Ordinal
            )
        )
        {
            throw new InputException(
                $"{plugin.Folder} holds the installed plugins, and cannot be copied into itself. Move the plugin to a folder of its own."
            );
        }

        string target = Path.Combine(Folder, plugin.Name);
        RefuseRivals(source, target);
        foreach (ModuleEntry module in source.Modules)
        {
            RequireDependencies(
                ReflectedModule.Create(module, ConfigNode.Empty(new Origin(plugin.Name))).Module,
                plugin
            );
        }

        Replace(target, staged => Copy(new DirectoryInfo(plugin.Folder), staged));
        return target;
    }

    /// <summary>Removes a plugin, also one that cannot be read any more.</summary>
    public void Remove(string name)
    {
        string[] installed = Directory.Exists(Folder)
            ?
            [
                .. new DirectoryInfo(Folder)
                    .GetDirectories()
                    .Select(plugin => plugin.Name)
                    .Where(other => other[0] != '.'),
            ]
            : [];
        Replace(
            installed.Contains(name)
                ? Path.Combine(Folder, name)
                : throw new InputException(
                    $"No plugin '{name}' is installed in {Folder}. {Suggestion.For(name, installed)}"
                ),
            null
        );
    }

    internal static bool IsName(string? name) =>
        name is [var first, ..]
        && char.IsLetter(first)
        && name.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_');

    /// <summary>The runtime would look for a library only when the code that needs it first runs.</summary>
    private static void RequireDependencies(Module module, Plugin plugin)
    {
        System.Reflection.Assembly assembly = module.GetType().Assembly;
        foreach (System.Reflection.AssemblyName needed in assembly.GetReferencedAssemblies())
        {
            try
            {
                AssemblyLoadContext.GetLoadContext(assembly)!.LoadFromAssemblyName(needed);
            }
            catch (Exception error) when (error is IOException or BadImageFormatException)
            {
                throw new InputException(
                    $"{plugin.Name} needs {needed.Name} {needed.Version}, which does not come with it. Build it with EnableDynamicLoading, and ship its whole output folder.",
                    error
                );
            }
        }
    }

    private static void Copy(DirectoryInfo from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (
            FileSystemInfo entry in from.GetFileSystemInfos()
                .Where(entry => entry.Name is not (".git" or "__pycache__"))
        )
        {
            string target = Path.Combine(to, entry.Name);
            if (entry is DirectoryInfo inner)
            {
                Copy(
                    inner.LinkTarget is null
                        ? inner
                        : throw new IOException($"{inner.FullName} is a link to a folder. Put a copy in its place"),
                    target
                );
            }
            else
            {
                File.Copy(entry.FullName, target);
            }
        }
    }

    private void RefuseRivals(PluginSource source, string target)
    {
        List<ModuleEntry> offered =
        [
            .. ModuleCatalog
                .In(ModuleCatalog.BuiltInFolder, Folder)
                .Modules.Where(module => module.Plugin.Folder != target),
        ];
        if (offered.Find(other => other.Plugin.Name == source.Plugin.Name) is { } namesake)
        {
            throw new InputException(
                $"The plugin in {namesake.Plugin.Folder} is called {source.Plugin.Name} too. Rename yours."
            );
        }

        foreach (ModuleEntry module in source.Modules)
        {
            offered.Add(
                offered.Find(other => other.Name == module.Name) is { } rival
                    ? throw new InputException(
                        $"'{module.Name}' of {source.Plugin.Name} is already offered by {rival.Plugin.Name} in {rival.Plugin.Folder}. Rename the module, or remove that plugin."
                    )
                    : module
            );
        }
    }

    /// <summary>Prepares the new folder out of sight and swaps it in by renaming, so that no run finds half a plugin.</summary>
    private void Replace(string target, Action<string>? prepare)
    {
        string aside = Path.Combine(Folder, "." + Path.GetRandomFileName()),
            staged = Path.Combine(aside, "new"),
            earlier = Path.Combine(aside, "old");
        try
        {
            Directory.CreateDirectory(aside).Attributes |= FileAttributes.Hidden;
            try
            {
                prepare?.Invoke(staged);
                MoveIfThere(target, earlier);
                MoveIfThere(staged, target);
            }
            catch
            {
                MoveIfThere(earlier, target);
                throw;
            }
            finally
            {
                Directory.Delete(aside, recursive: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Cannot change {target}: {error.Message.TrimEnd('.')}. COUPLE_PLUGINS can name another folder for plugins.",
                error
            );
        }

        static void MoveIfThere(string from, string to)
        {
            if (Directory.Exists(from))
            {
                Directory.Move(from, to);
            }
        }
    }
}
