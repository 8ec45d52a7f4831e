using CouplingEngine.Core.Config;
using CouplingEngine.Testing;

namespace CouplingEngine.Cli;

internal static class PluginCommand
{
    public static Command Create(CancellationToken cancellation)
    {
        var name = new Argument<string>("NAME") { Description = "The plugin's name." };
        var path = new Argument<string>("PATH")
        {
            Description = "A plugin's folder, its project's folder, or a .nupkg.",
        };
        var python = new Option<bool>("--python") { Description = "In Python, not in C#." };
        var config = new Option<string>("--config")
        {
            Description = "Take settings and inputs from this config, in place of defaults and typical values.",
            HelpName = "CONFIG",
        };

        Command create = new("new", "Start a plugin in a new folder of its name.") { name, python },
            check = new("check", "Check that a plugin's modules keep to the contracts.") { path, config },
            add =
                new("add", "Install a plugin for this user, in place of any of its name. It will run with your rights.")
                {
                    path,
                },
            list = new("list", "List the plugins."),
            remove = new("remove", "Remove an installed plugin.") { name };
        create.SetAction(parsed => PluginTemplate.Write(parsed.GetRequiredValue(name), parsed.GetValue(python)));
        check.SetAction(parsed => Check(parsed.GetRequiredValue(path), parsed.GetValue(config), cancellation));
        add.SetAction(parsed => Add(parsed.GetRequiredValue(path)));
        list.SetAction(List);
        remove.SetAction(parsed => Remove(parsed.GetRequiredValue(name)));
        return new Command("plugin", "Start, check, install and remove plugins.") { create, check, add, list, remove };
    }

    private static int Check(string path, string? config, CancellationToken cancellation)
    {
        int modules = 0,
            failures = 0;
        foreach (var (module, check, problem) in Conformance.Examine(path, config, cancellation))
        {
            if (check == Testing.Check.Metadata)
            {
                Console.WriteLine(module);
                modules++;
            }

            Console.WriteLine(
                $"  {Binder.KeyOf(check.ToString()), -10} {(problem is null ? "passed" : $"FAILED: {problem}")}"
            );
            failures += problem is null ? 0 : 1;
        }

        Console.WriteLine($"{modules - failures} of {modules} module{(modules == 1 ? "" : "s")} passed.");
        return failures == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Add(string path)
    {
        using var source = new PluginSource(path);
        string folder = new PluginStore(PluginStore.UserFolder).Add(source);
        Console.WriteLine(
            $"Installed {source.Plugin.Name} {source.Plugin.Version} in {folder}, with {string.Join(", ", source.Modules.Select(module => module.Name))}."
        );
    }

    private static void List(ParseResult parsed) =>
        ConsoleTable.Write(
            ["plugin", "version", "where", "modules"],
            from module in CommonOptions.Catalog(parsed).Modules
            group module.Name by module.Plugin into offered
            let isBuiltIn = Path.GetDirectoryName(offered.Key.Folder) == ModuleCatalog.BuiltInFolder
            orderby !isBuiltIn, offered.Key.Name
            select new[]
            {
                offered.Key.Name,
                offered.Key.Version,
                isBuiltIn ? "built in" : offered.Key.Folder,
                string.Join(", ", offered),
            }
        );

    private static void Remove(string name)
    {
        new PluginStore(PluginStore.UserFolder).Remove(name);
        Console.WriteLine($"Removed {name}.");
    }
}
