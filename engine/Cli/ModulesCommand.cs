using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

internal static class ModulesCommand
{
    private static readonly Argument<string?> Name = new("NAME")
    {
        Description = "A module to show in full.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<bool> Markdown = new("--markdown")
    {
        Description = "Print a reference of the built-in modules, or of those that --plugins names.",
    };

    private static Origin Origin => new("couple modules");

    public static Command Create()
    {
        var command = new Command("modules", "List the installed modules, or show one's ports, parameters and presets.")
        {
            Name,
            Markdown,
            CommonOptions.Plugins,
        };
        command.SetAction(parsed =>
        {
            ModuleCatalog catalog = CommonOptions.Catalog(parsed);
            ModuleEntry? chosen = parsed.GetValue(Name) is { } name ? catalog.Find(ConfigNode.Of(name, Origin)) : null;
            if (parsed.GetValue(Markdown))
            {
                WriteReference(
                    chosen is null
                        ? ModuleCatalog
                            .In(
                                parsed.GetValue(CommonOptions.Plugins) is [_, ..] folders
                                    ? folders
                                    : [ModuleCatalog.BuiltInFolder]
                            )
                            .Modules
                        : [chosen]
                );
            }
            else if (chosen is not null)
            {
                Show(chosen, $"{chosen.Name}: ", ConsoleTable.Write);
            }
            else
            {
                ConsoleTable.Write(
                    ["module", "what it is"],
                    catalog.Modules.Select(module => new[] { module.Name, module.Description })
                );
            }
        });
        return command;
    }

    private static void WriteReference(IReadOnlyList<ModuleEntry> modules)
    {
        Console.WriteLine(
            "# Modules\n\nGenerated from the modules' declarations by `couple modules --markdown`. A word in braces stands for the value of that setting.\n"
        );
        ConsoleTable.WriteMarkdown(
            ["module", "what it is"],
            modules.Select(module => new[] { $"[{module.Name}](#{module.Name.Replace(".", "")})", module.Description })
        );
        foreach (ModuleEntry module in modules)
        {
            Show(module, $"## {module.Name}\n\n", ConsoleTable.WriteMarkdown);
        }
    }

    private static void Show(ModuleEntry entry, string heading, Action<string[], IEnumerable<string[]>> table)
    {
        var reflected = ReflectedModule.Create(entry, ConfigNode.Empty(Origin));
        string abilities =
            reflected.Module is PlainModule
                ? "plain: finite differences, one run at a time"
                : "generic: exact gradients and vector lanes";
        Console.WriteLine(
            $"{heading}{entry.Description}\nFrom {entry.Plugin.Name} {entry.Plugin.Version}; {abilities}.\n"
        );

        table(
            ["takes", "unit", "kind", "default", ""],
            reflected
                .Declarations.OfType<Input>()
                .Select(input =>
                    new[] { input.Name, input.Unit, input.KindText(), input.DefaultText(), input.Description }
                )
        );
        table(
            ["gives", "unit", "kind", ""],
            reflected
                .Declarations.OfType<Output>()
                .Where(output => output is not State)
                .Select(output =>
                    new[]
                    {
                        output.Alias is null ? output.Name : $"{output.Name} (also {output.Alias})",
                        output.Unit,
                        output.KindText(),
                        output.Description,
                    }
                )
        );
        table(
            ["key", "unit", "kind", "range", "default", ""],
            reflected.Configurable.Select(key =>
                new[] { key.Name, key.UnitText(), key.KindText(), key.RangeText(), key.DefaultText(), key.Description }
            )
        );
        table(
            ["preset", ""],
            Preset
                .NamesFor(entry)
                .Select(preset =>
                    new[]
                    {
                        preset == entry.DefaultPreset ? $"{preset} (default)" : preset,
                        Preset.Load(entry, ConfigNode.Of(preset, Origin)).Description,
                    }
                )
        );
    }
}
