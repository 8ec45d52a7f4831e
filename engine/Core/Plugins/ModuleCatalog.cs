using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Plugins;

/// <summary>
/// The installed modules. A broken plugin is noted, and affects only the runs that ask for its modules.
/// </summary>
public sealed class ModuleCatalog(IEnumerable<ModuleEntry> modules, IEnumerable<string> problems)
{
    /// <summary>The plugins that ship beside the program.</summary>
    public static string BuiltInFolder { get; } = Path.Combine(AppContext.BaseDirectory, "plugins");

    public IReadOnlyList<ModuleEntry> Modules { get; } =
    [.. modules.OrderBy(module => module.Name, StringComparer.Ordinal)];

    /// <summary>For each plugin that could not be read, a sentence that says why.</summary>
    public IReadOnlyList<string> Problems { get; } = [.. problems];

    /// <summary>
    /// The built-in plugins, those that the user has installed, and those in <paramref name="folders"/>. One in
    /// these folders stands in for the installed plugin of its name, so that an author can try a new build.
    /// </summary>
    /// <param name="folders">Each is a plugin, or holds plugins.</param>
    public static ModuleCatalog Discover(params IEnumerable<string> folders)
    {
        foreach (string folder in folders)
        {
            if (!Directory.Exists(folder))
            {
                throw new InputException(
                    $"--plugins {folder}: there is no such folder. Name a plugin's folder, or a folder of them."
                );
            }
        }

        List<string> problems = [];
        List<ModuleEntry> preferred = Scan(folders.Prepend(BuiltInFolder), problems);
        List<ModuleEntry> installed = Scan([PluginStore.UserFolder], problems);
        HashSet<string> preferredPlugins = [.. preferred.Select(module => module.Plugin.Name)];
        installed.RemoveAll(module => preferredPlugins.Contains(module.Plugin.Name));
        return new ModuleCatalog([.. preferred, .. installed], problems);
    }

    /// <summary>The plugins in these folders alone.</summary>
    public static ModuleCatalog In(params IEnumerable<string> folders)
    {
        List<string> problems = [];
        List<ModuleEntry> modules = Scan(folders, problems);
        return new ModuleCatalog(modules, problems);
    }

    /// <summary>The module that a config's <c>use</c> names.</summary>
    internal ModuleEntry Find(ConfigNode use)
    {
        string name = use.Text;
        List<ModuleEntry> matches = [.. Modules.Where(module => module.Name == name)];
        if (matches.Count == 0)
        {
            string suggestion = Suggestion.For(name, Modules.Select(module => module.Name));
            throw use.Error(string.Join(' ', [$"unknown module '{name}'.", suggestion, .. Problems]));
        }

        if (matches.Count > 1)
        {
            string folders = string.Join(" and by ", matches.Select(module => module.Plugin.Folder));
            throw use.Error($"'{name}' is offered by {folders}. Remove one of them, or rename its module.");
        }

        return matches[0];
    }

    /// <param name="problems">Gets a sentence for each plugin that cannot be read.</param>
    private static List<ModuleEntry> Scan(IEnumerable<string> roots, List<string> problems)
    {
        List<ModuleEntry> modules = [];
        foreach (string folder in roots.SelectMany(PluginFolder.FindAll).Distinct())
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
