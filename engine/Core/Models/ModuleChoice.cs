using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>One entry of a config's <c>modules</c>: the module that it names, its preset, and their values.</summary>
internal sealed class ModuleChoice
{
    /// <summary>The keys that every module takes.</summary>
    public static readonly IReadOnlyList<string> CommonKeys = ["use", "preset", "connect", "start", "step", "end"];

    internal ModuleChoice(string name, ConfigNode config, ModuleCatalog catalog)
    {
        CheckName(name, config);
        Name = name;
        Config = config;
        Use = config.Require("use", "Name a module ('couple modules' lists them), or give a 'formula'.");
        Entry = catalog.Find(Use);
        Reflected = ReflectedModule.Create(Entry, Use);
        Preset = LoadPreset();
        Values = Preset is null ? config : Overlay(Preset.Values, config);

        IEnumerable<string> declaredKeys = Reflected.Configurable.Select(declaration => declaration.Name);
        string[] keysOfDimensions = Reflected.HasDimensions ? [DimensionTable.Key] : [];
        Values.AllowOnly([.. declaredKeys, .. CommonKeys, .. keysOfDimensions]);

        if (Reflected.HasDimensions)
        {
            StatedTables = DimensionTable.ReadAll(config[DimensionTable.Key]);
            PresetTables = DimensionTable.ReadAll(Preset?.Values[DimensionTable.Key]);
        }
    }

    /// <param name="labels">Those that the formula does not share with the model.</param>
    internal ModuleChoice(FormulaEntry formula, ModuleEntry entry, DimensionTable[] labels)
    {
        CheckName(formula.Name, formula.Config);
        Name = formula.Name;
        Config = formula.Config;
        Use = formula.Formula.Node;
        Entry = entry;
        Reflected = ReflectedModule.Create(Entry, Use);
        Values = formula.Values;
        StatedTables = labels;
    }

    /// <summary>The name that the config gave it.</summary>
    public string Name { get; }

    public ModuleEntry Entry { get; }

    public Preset? Preset { get; }

    /// <summary>The values in force. The config's override the scenario's, which override the preset's.</summary>
    public ConfigNode Values { get; private set; }

    /// <summary>The config's own values.</summary>
    internal ConfigNode Config { get; }

    /// <summary>The value of the key <c>use</c>, where errors of the module itself are reported.</summary>
    internal ConfigNode Use { get; }

    public ReflectedModule Reflected { get; }

    /// <summary>The <c>dimensions</c> in the config's entry for this module.</summary>
    public IReadOnlyList<DimensionTable> StatedTables { get; } = [];

    public IReadOnlyList<DimensionTable> PresetTables { get; } = [];

    /// <summary>The parameters, settings, series and controls to which the config itself gives a value.</summary>
    public IEnumerable<Declaration> StatedDeclarations =>
        Reflected.Configurable.Where(declaration => Config[declaration.Name] is not null);

    /// <summary>The path of one of this module's keys in the config.</summary>
    public string PathOf(string key) => $"modules.{Name}.{key}";

    /// <summary>Takes the scenario's paths for those series that the config does not state for this module.</summary>
    internal void ApplyScenario(IEnumerable<ScenarioPath> scenario)
    {
        foreach (ScenarioPath path in scenario)
        {
            if (path.IsMeantFor(this) && !Config.AllMembers.ContainsKey(path.Name))
            {
                Values = Values.With(path.Name, path.Value);
            }
        }
    }

    /// <summary>
    /// Where to report an error about a key, so that the user can act on it: at the config's value for the key, or else
    /// at its entry for the module.
    /// </summary>
    internal ConfigNode ErrorLocationOf(string key) => Config[IndexedName.Parse(key).Name] ?? Config;

    /// <summary>The error to show the user when the module refuses the value of a key.</summary>
    internal InputException ErrorFor(SettingException refusal) => ErrorLocationOf(refusal.Key).Error(refusal.Message);

    private static void CheckName(string name, ConfigNode config)
    {
        if (name.Length == 0 || name.AsSpan().ContainsAny(".[]") || name == Quantity.InputsOwner)
        {
            throw config.Error(
                $"'{name}' cannot name a module. "
                    + $"Choose a name without dots and brackets, other than '{Quantity.InputsOwner}'."
            );
        }
    }

    private static ConfigNode Overlay(ConfigNode values, ConfigNode overrides)
    {
        foreach (var (key, value) in overrides.AllMembers)
        {
            values = values.With(key, value);
        }

        return values;
    }

    private Preset? LoadPreset()
    {
        if (Config["preset"] is { } chosen)
        {
            return Preset.Load(Entry, chosen);
        }

        if (Entry.DefaultPreset is { } defaultName)
        {
            return Preset.Load(Entry, ConfigNode.Of(defaultName, Use.Origin));
        }

        return null;
    }
}
