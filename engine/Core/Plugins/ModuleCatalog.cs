using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Plugins;

/// <summary>The installed modules. A broken plugin is noted, and troubles only the runs that ask for its modules.</summary>
public sealed class ModuleCatalog(IEnumerable<ModuleEntry> modules, IEnumerable<string> problems)
{
    /// <summary>The plugins that ship beside the program.</summary>
    public static string BuiltInFolder { get; } = Path.Combine(AppContext.BaseDirectory, "plugins");

    public IReadOnlyList<ModuleEntry> Modules { get; } =
    [.. modules.OrderBy(module => module.Name, StringComparer.Ordinal)];

    /// <summary>For each plugin that could not be read, a sentence that says why.</summary>
    public IReadOnlyList<string> Problems { get; } = [.. problems];

    /// <summary>
    /// The built-in plugins, those that the user has installed, and those in <paramref name="folders"/>. One in these folders
    /// stands in for the installed plugin of its name, so that an author can try a new build.
    /// </summary>
    /// <param name="folders">Each is a plugin, or holds plugins.</param>
    public static ModuleCatalog Discover(params IEnumerable<string> folders)
    {
        foreach (string missing in folders.Where(folder => !Directory.Exists(folder)))
        {
            throw new InputException(
                $"--plugins {missing}: there is no such folder. Name a plugin's folder, or a folder of them."
            );
        }

        List<string> problems = [];
        List<ModuleEntry> modules = Scan(folders.Prepend(BuiltInFolder), problems),
            installed = Scan([PluginStore.UserFolder], problems);
        installed.RemoveAll(module => modules.Exists(other => other.Plugin.Name == module.Plugin.Name));
        return new ModuleCatalog([.. modules, .. installed], problems);
    }

    /// <summary>The plugins in these folders alone.</summary>
    public static ModuleCatalog In(params IEnumerable<string> folders)
    {
        List<string> problems = [];
        return new ModuleCatalog(Scan(folders, problems), problems);
    }

    /// <summary>The module that a config's <c>use</c> names.</summary>
    internal ModuleEntry Find(ConfigNode use) =>
        Modules.Where(module => module.Name == use.Text).ToList() switch
        {
            [var only] => only,
            [] => throw use.Error(
                string.Join(
                    ' ',
                    [
                        $"unknown module '{use.Text}'.",
                        Suggestion.For(use.Text, Modules.Select(module => module.Name)),
                        .. Problems,
                    ]
                )
            ),
            var rivals => throw use.Error(
                $"'{use.Text}' is offered by {string.Join(" and by ", rivals.Select(rival => rival.Plugin.Folder))}. Remove one of them, or rename its module."
            ),
        };

    private static List<ModuleEntry> Scan(IEnumerable<string> roots, List<string> problems)
    {
        List<ModuleEntry> modules = [];
        foreach (string folder in roots.SelectMany(PluginFolder.In).Distinct())
        {
            try
            {
                modules.AddRange(PluginFolder.Scan(folder));
            }
            catch (InputException error)
            {
                problems.Add(error.Message);
            }
        }

        return modules;
    }
}
