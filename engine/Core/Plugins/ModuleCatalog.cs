using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Plugins;

/// <summary>The installed modules. A broken plugin is noted, and troubles only the runs that ask for its modules.</summary>
public sealed class ModuleCatalog(IEnumerable<ModuleEntry> modules, IEnumerable<string> problems)
{
    /// <summary>The plugins that ship beside the program.</summary>
    public static string BuiltInFolder { get; } = Path.Combine(AppContext.BaseDirectory, "plugins");

    public IReadOnlyList<ModuleEntry> Modules { get; } = [.. modules.OrderBy(module => module.Name, StringComparer.Ordinal)];

    /// <summary>For each plugin that could not be read, a sentence that says why.</summary>
    public IReadOnlyList<string> Problems { get; } = [.. problems];

    /// <summary>Looks in the built-in folder and in <paramref name="folders"/>, each of which is a plugin or holds plugins.</summary>
    public static ModuleCatalog Discover(params IEnumerable<string> folders)
    {
        foreach (string missing in folders.Where(folder => !Directory.Exists(folder)))
        {
            throw new InputException($"--plugins {missing}: there is no such folder. Name a plugin's folder, or a folder of them.");
        }

        List<ModuleEntry> modules = [];
        List<string> problems = [];
        var roots = folders.Prepend(BuiltInFolder).Where(Directory.Exists).Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        foreach (string folder in roots.SelectMany(root => IsPlugin(root) ? [root] : Directory.GetDirectories(root).Where(IsPlugin)).Distinct())
        {
            try
            {
                modules.AddRange(Scan(folder));
            }
            catch (Exception error) when (error is InputException or BadImageFormatException or InvalidOperationException or IOException or UnauthorizedAccessException)
            {
                problems.Add($"The plugin in {folder} cannot be read: {error.Message.TrimEnd('.')}. Rebuild or remove it.");
            }
        }

        return new ModuleCatalog(modules, problems);
    }

    /// <summary>The module that a config's <c>use</c> names.</summary>
    public ModuleEntry Find(ConfigNode use) => Modules.Where(module => module.Name == use.Text).ToList() switch
    {
        [var only] => only,
        [] => throw use.Error(string.Join(' ', [$"unknown module '{use.Text}'.", Suggestion.For(use.Text, Modules.Select(module => module.Name)), .. Problems])),
        var rivals => throw use.Error($"'{use.Text}' is offered by {string.Join(" and by ", rivals.Select(rival => rival.Plugin.Folder))}. Remove one of them, or rename its module."),
    };

    private static bool IsPlugin(string folder) => Directory.EnumerateFiles(folder, "*.dll").Any();

    private static List<ModuleEntry> Scan(string folder) =>
        AssemblyPlugin.Scan(AssemblyPlugin.MainAssembly(folder) ?? throw new InputException("it has several assemblies, and none has a .deps.json file or the folder's name"));
}
