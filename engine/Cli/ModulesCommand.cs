using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

/// <summary><c>couple modules</c>: lists the modules, shows one in full, or prints the reference of all.</summary>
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
        command.SetAction(ListOrShow);
        return command;
    }

    private static void ListOrShow(ParseResult parsed)
    {
        ModuleCatalog catalog = CommonOptions.Catalog(parsed);
        string? name = parsed.GetValue(Name);
        ModuleEntry? chosen = name is null ? null : catalog.Find(ConfigNode.Of(name, Origin));

        if (parsed.GetValue(Markdown))
        {
            WriteReference(chosen is null ? ModulesForReference(parsed) : [chosen]);
        }
        else if (chosen is not null)
        {
            Show(chosen, $"{chosen.Name}: ", ConsoleTable.Write);
        }
        else
        {
            var rows = catalog.Modules.Select(module => new[] { module.Name, module.Description });
            ConsoleTable.Write(["module", "what it is"], rows);
        }
    }

    /// <summary>Installed plugins are left out, so that the reference is the same on every machine.</summary>
    private static IReadOnlyList<ModuleEntry> ModulesForReference(ParseResult parsed)
    {
        string[] named = parsed.GetValue(CommonOptions.Plugins) ?? [];
        return ModuleCatalog.In(named.Length > 0 ? named : [ModuleCatalog.BuiltInFolder]).Modules;
    }

    private static void WriteReference(IReadOnlyList<ModuleEntry> modules)
    {
        Console.WriteLine(
            "# Modules\n\nGenerated from the modules' declarations by `couple modules --markdown`. "
                + "A word in braces stands for the value of that setting. "
                + "A port or key *by region* has a value for each label of that dimension. "
                + "An output that *adds up* also gives its total, under its plain name.\n"
        );
        ConsoleTable.WriteMarkdown(["module", "what it is"], modules.Select(IndexRow));
        foreach (ModuleEntry module in modules)
        {
            Show(module, $"## {module.Name}\n\n", ConsoleTable.WriteMarkdown);
        }
    }

    private static void Show(ModuleEntry entry, string heading, Action<string[], IEnumerable<string[]>> writeTable)
    {
        var reflected = ReflectedModule.Create(entry, ConfigNode.Empty(Origin));
        string abilities =
            reflected.Module is PlainModule
                ? "plain: no gradients, one run at a time"
                : "generic: exact gradients and vector lanes";
        Console.WriteLine($"{heading}{entry.Description}");
        Console.WriteLine($"From {entry.Plugin.Name} {entry.Plugin.Version}; {abilities}.\n");

        IEnumerable<Input> inputs = reflected.Declarations.OfType<Input>();
        IEnumerable<Output> outputs = reflected.Declarations.OfType<Output>().Where(output => output is not State);
        IEnumerable<RandomStream> streams = reflected.Declarations.OfType<RandomStream>();
        writeTable(["takes", "unit", "kind", "default", ""], inputs.Select(InputRow));
        writeTable(["gives", "unit", "kind", ""], outputs.Select(OutputRow));
        writeTable(["key", "unit", "kind", "range", "default", ""], reflected.Configurable.Select(KeyRow));
        writeTable(["random stream", ""], streams.Select(StreamRow));
        writeTable(["preset", ""], Preset.NamesFor(entry).Select(preset => PresetRow(entry, preset)));
    }

    private static string[] IndexRow(ModuleEntry module)
    {
        string anchor = module.Name.Replace(".", "");
        return [$"[{module.Name}](#{anchor})", module.Description];
    }

    /// <summary>Such as "flow" or "flow by region, adds up".</summary>
    private static string KindOf(Declaration declaration) =>
        $"{declaration.KindText()} {declaration.DimensionText()}".TrimEnd();

    private static string[] InputRow(Input input) =>
        [input.Name, input.Unit, KindOf(input), input.DefaultText(), input.Description];

    private static string[] OutputRow(Output output)
    {
        string names = output.Alias is null ? output.Name : $"{output.Name} (also {output.Alias})";
        return [names, output.Unit, KindOf(output), output.Description];
    }

    private static string[] KeyRow(Declaration key) =>
        [key.Name, key.UnitText(), KindOf(key), key.RangeText(), key.DefaultText(), key.Description];

    private static string[] StreamRow(RandomStream stream) => [stream.Name, stream.Description];

    private static string[] PresetRow(ModuleEntry entry, string preset)
    {
        string label = preset == entry.DefaultPreset ? $"{preset} (default)" : preset;
        return [label, Preset.Load(entry, ConfigNode.Of(preset, Origin)).Description];
    }
}
