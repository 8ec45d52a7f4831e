using CouplingEngine.Core.Config;
using CouplingEngine.Testing;

namespace CouplingEngine.Cli;

/// <summary><c>couple plugin</c> and its subcommands, which start, check, install, list and remove plugins.</summary>
internal static class PluginCommand
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The plugin's name." };

    private static readonly Argument<string> PluginPath = new("PATH")
    {
        Description = "A plugin's folder, its project's folder, or a .nupkg.",
    };

    private static readonly Option<bool> Python = new("--python") { Description = "In Python, not in C#." };

    private static readonly Option<string> Config = new("--config")
    {
        Description = "Take settings and inputs from this config, in place of defaults and typical values.",
        HelpName = "CONFIG",
    };

    public static Command Create(CancellationToken cancellation)
    {
        var create = new Command("new", "Start a plugin in a new folder of its name.") { Name, Python };
        create.SetAction(parsed => PluginTemplate.Write(parsed.GetRequiredValue(Name), parsed.GetValue(Python)));

        var check = new Command("check", "Check that a plugin's modules keep to the contracts.") { PluginPath, Config };
        check.SetAction(parsed => Check(parsed.GetRequiredValue(PluginPath), parsed.GetValue(Config), cancellation));

        var add = new Command(
            "add",
            "Install a plugin for this user, in place of any of its name. It will run with your rights."
        )
        {
            PluginPath,
        };
        add.SetAction(parsed => Add(parsed.GetRequiredValue(PluginPath)));

        var list = new Command("list", "List the plugins.");
        list.SetAction(List);

        var remove = new Command("remove", "Remove an installed plugin.") { Name };
        remove.SetAction(parsed => Remove(parsed.GetRequiredValue(Name)));

        return new Command("plugin", "Start, check, install and remove plugins.") { create, check, add, list, remove };
    }

    private static int Check(string path, string? config, CancellationToken cancellation)
    {
        // A module's findings begin with that of its metadata, and end with its first failure.
        int modules = 0;
        int failures = 0;
        foreach (var (module, check, problem) in Conformance.Examine(path, config, cancellation))
        {
            if (check == Testing.Check.Metadata)
            {
                Console.WriteLine(module);
                modules++;
            }

            if (problem is not null)
            {
                failures++;
            }

            string verdict = problem is null ? "passed" : $"FAILED: {problem}";
            Console.WriteLine($"  {Binder.KeyOf(check.ToString()), -10} {verdict}");
        }

        string noun = modules == 1 ? "module" : "modules";
        Console.WriteLine($"{modules - failures} of {modules} {noun} passed.");
        return failures == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Add(string path)
    {
        using var source = new PluginSource(path);
        string folder = new PluginStore(PluginStore.UserFolder).Add(source);
        string modules = string.Join(", ", source.Modules.Select(module => module.Name));
        Console.WriteLine($"Installed {source.Plugin.Name} {source.Plugin.Version} in {folder}, with {modules}.");
    }

    private static void List(ParseResult parsed)
    {
        var modulesByPlugin = CommonOptions
            .Catalog(parsed)
            .Modules.ToLookup(module => module.Plugin, module => module.Name);
        IEnumerable<Plugin> plugins = modulesByPlugin.Select(group => group.Key);
        IEnumerable<Plugin> builtInFirst = plugins.OrderByDescending(IsBuiltIn).ThenBy(plugin => plugin.Name);
        ConsoleTable.Write(["plugin", "version", "where", "modules"], builtInFirst.Select(RowOf));

        string[] RowOf(Plugin plugin)
        {
            string place = IsBuiltIn(plugin) ? "built in" : plugin.Folder;
            return [plugin.Name, plugin.Version, place, string.Join(", ", modulesByPlugin[plugin])];
        }
    }

    private static bool IsBuiltIn(Plugin plugin) => Path.GetDirectoryName(plugin.Folder) == ModuleCatalog.BuiltInFolder;

    private static void Remove(string name)
    {
        new PluginStore(PluginStore.UserFolder).Remove(name);
        Console.WriteLine($"Removed {name}.");
    }
}
