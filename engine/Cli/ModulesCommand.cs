using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

internal static class ModulesCommand
{
    private static readonly Argument<string?> Name = new("NAME") { Description = "A module to show in full.", Arity = ArgumentArity.ZeroOrOne };

    public static Command Create()
    {
        var command = new Command("modules", "List the installed modules, or show one's ports, parameters and presets.") { Name, CommonOptions.Plugins };
        command.SetAction(parsed =>
        {
            ModuleCatalog catalog = CommonOptions.Catalog(parsed);
            if (parsed.GetValue(Name) is { } name)
            {
                Show(catalog, ConfigNode.Of(name, new Origin("couple modules")));
            }
            else
            {
                Listing.Write(["module", "what it is"], catalog.Modules.Select(module => new[] { module.Name, module.Description }));
            }
        });
        return command;
    }

    private static void Show(ModuleCatalog catalog, ConfigNode name)
    {
        ModuleEntry entry = catalog.Find(name);
        var anatomy = Anatomy.Of(entry, name);
        string abilities = anatomy.Module is PlainModule ? "plain: finite differences, one run at a time" : "generic: exact gradients and vector lanes";
        Console.WriteLine($"{entry.Name}: {entry.Description}\nFrom {entry.Plugin.Name} {entry.Plugin.Version}; {abilities}.\n");

        Listing.Write(["takes", "unit", "kind", "default", ""], anatomy.Declarations.OfType<Input>().Select(input =>
            new[] { input.Name, input.Unit, input.KindText(), input.DefaultText(), input.Description }));
        Listing.Write(["gives", "unit", "kind", ""], anatomy.Declarations.OfType<Output>().Where(output => output is not State).Select(output =>
            new[] { output.Alias is null ? output.Name : $"{output.Name} (also {output.Alias})", output.Unit, output.KindText(), output.Description }));
        Listing.Write(["key", "unit", "kind", "range", "default", ""], anatomy.Configurable.Select(key =>
            new[] { key.Name, key.UnitText(), key.KindText(), key.RangeText(), key.DefaultText(), key.Description }));
        Listing.Write(["preset", ""], Preset.NamesFor(entry).Select(preset =>
            new[] { preset == entry.DefaultPreset ? $"{preset} (default)" : preset, Preset.Load(entry, ConfigNode.Of(preset, name.Origin)).Description }));
    }
}
