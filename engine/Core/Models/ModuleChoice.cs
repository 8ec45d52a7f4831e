using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>One entry of a config's <c>modules</c>, over its preset.</summary>
internal sealed class ModuleChoice
{
    /// <summary>The keys that every module takes.</summary>
    public static readonly IReadOnlyList<string> CommonKeys = ["use", "preset", "connect", "start", "step", "end"];

    internal ModuleChoice(string name, ConfigNode config, ModuleCatalog catalog)
    {
        if (name.Length == 0 || name.AsSpan().ContainsAny(".[]") || name == Quantity.InputsOwner)
        {
            throw config.Error(
                $"'{name}' cannot name a module. Choose a name without dots and brackets, other than '{Quantity.InputsOwner}'."
            );
        }

        (Name, Config) = (name, config);
        Use = config.Require("use", "Name a module; 'couple modules' lists them.");
        Entry = catalog.Find(Use);
        Reflected = ReflectedModule.Of(Entry, Use);
        ConfigNode? preset = config["preset"]
            ?? (Entry.DefaultPreset is { } usual ? ConfigNode.Of(usual, Use.Origin) : null);
        Preset = preset is null ? null : Preset.Load(Entry, preset);
        Values = Preset is null
            ? config
            : config.AllMembers.Aggregate(Preset.Values, (values, own) => values.With(own.Key, own.Value));
        Values.AllowOnly([.. Reflected.Configurable.Select(declaration => declaration.Name), .. CommonKeys]);
    }

    /// <summary>The name that the config gave it.</summary>
    public string Name { get; }

    public ModuleEntry Entry { get; }

    public Preset? Preset { get; }

    /// <summary>The config's values over the scenario's, and those over the preset's.</summary>
    public ConfigNode Values { get; private set; }

    /// <summary>The config's own values.</summary>
    internal ConfigNode Config { get; }

    internal ConfigNode Use { get; }

    public ReflectedModule Reflected { get; }

    /// <summary>The parameters, settings, series and controls to which the config itself gives a value.</summary>
    public IEnumerable<Declaration> Stated =>
        Reflected.Configurable.Where(declaration => Config[declaration.Name] is not null);

    public string PathOf(string key) => $"modules.{Name}.{key}";

    /// <summary>Takes the scenario's paths for those series that the config does not state for this module.</summary>
    internal void Follow(IEnumerable<ScenarioPath> scenario)
    {
        foreach (
            ScenarioPath path in scenario.Where(path =>
                path.IsMeantFor(this) && !Config.AllMembers.ContainsKey(path.Name)
            )
        )
        {
            Values = Values.With(path.Name, path.Value);
        }
    }

    /// <summary>The config's value for a key, or else its entry for the module: the place where the user can act.</summary>
    internal ConfigNode PlaceOf(string key) => Config[key] ?? Config;
}
