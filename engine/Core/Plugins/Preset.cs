using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Plugins;

/// <summary>
/// Values for one module, from a plugin's <c>presets/MODULE/NAME.json</c> or from a user's file of the same form.
/// </summary>
/// <param name="Scenario">
/// Paths that belong to the run and not to one module. They go to every other module that has a series of the name.
/// </param>
internal sealed record Preset(
    string Name,
    string Description,
    ConfigNode Values,
    ConfigNode Conversions,
    ConfigNode Scenario
)
{
    public const int Version = 1;

    private static readonly string[] AllowedKeys =
    [
        "version",
        "use",
        "description",
        "extends",
        "conversions",
        "scenario",
        "values",
    ];

    /// <summary>Keys that affect the whole run, and that a user's preset file may not have.</summary>
    private static readonly string[] PluginOnlyKeys = ["conversions", "scenario"];

    /// <summary>Whether a config's <c>preset</c> names a user's file, and not one of the plugin's presets.</summary>
    public static bool IsPath(string preset) => preset.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> NamesFor(ModuleEntry module)
    {
        string folder = FolderOf(module);
        if (!Directory.Exists(folder))
        {
            return [];
        }

        string[] files = Directory.GetFiles(folder, "*.json");
        return files.Select(file => Path.GetFileNameWithoutExtension(file)).Order(StringComparer.Ordinal);
    }

    /// <summary>Reads one of a plugin's presets, merged over those that it extends.</summary>
    public static Preset Load(ModuleEntry module, ConfigNode name) =>
        module.Plugin.Presets.GetOrAdd((module.Name, name.Name), _ => LoadWithParents(module, name, descendants: []));

    /// <summary>
    /// Where a module's config names a preset by path, puts that file's values beneath the config's own.
    /// </summary>
    internal static ConfigNode ReadInto(ConfigNode module, FileSource files)
    {
        if (module["preset"] is not { } path || !IsPath(path.Name))
        {
            return module;
        }

        ConfigNode file = ReadUserFile(path, files);
        ConfigNode presetUse = file.Require("use", "Name the module that the preset is for.");
        if (module["use"] is { } configUse && configUse.Text != presetUse.Text)
        {
            throw path.Error(
                $"this preset is for '{presetUse.Text}', not for '{configUse.Text}'. "
                    + "Use that module, or another preset."
            );
        }

        foreach (string key in PluginOnlyKeys)
        {
            if (file[key] is { } misplaced)
            {
                throw misplaced.Error($"only a plugin's preset can state {key}. Move them to the config's '{key}'.");
            }
        }

        ConfigNode values = file["values"] ?? ConfigNode.Empty(file.Origin);
        ConfigNode parentPreset = file["extends"] ?? ConfigNode.Null(file.Origin);
        bool isFormula = presetUse.Text == FormulaEntry.Key;
        ConfigNode fromFile = isFormula ? values : values.With("use", presetUse).With("preset", parentPreset);
        return fromFile.Merge(module.Without("preset"));
    }

    private static ConfigNode ReadUserFile(ConfigNode path, FileSource files)
    {
        ConfigNode file = files.ReadJson(path.Text, namedAt: path);
        CheckFormat(file);
        string folder = Path.GetDirectoryName(Path.GetFullPath(path.Text))!;
        return FilePaths.MakeAbsolute(file, folder);
    }

    /// <param name="descendants">The presets that extend this one, to detect a cycle.</param>
    private static Preset LoadWithParents(ModuleEntry module, ConfigNode nameNode, string[] descendants)
    {
        string name = nameNode.Name;
        string[] chain = [.. descendants, name];
        if (descendants.Contains(name))
        {
            string cycle = string.Join(" -> ", chain);
            throw nameNode.Error($"the presets extend one another in a cycle: {cycle}. Remove one 'extends'.");
        }

        // Matching the listed names also keeps a config from reaching any other file.
        IEnumerable<string> available = NamesFor(module);
        if (!available.Contains(name))
        {
            throw nameNode.Error($"'{module.Name}' has no preset '{name}'. {Suggestion.For(name, available)}");
        }

        string text = File.ReadAllText(Path.Combine(FolderOf(module), name + ".json"));
        ConfigNode file = ConfigParser.Parse(text, new Origin($"preset {name} of {module.Name}"));
        CheckFormat(file);

        ConfigNode empty = ConfigNode.Empty(file.Origin);
        var preset = new Preset(
            name,
            Description: file["description"]?.Text ?? "",
            Values: file["values"] ?? empty,
            Conversions: file["conversions"] ?? empty,
            Scenario: file["scenario"] ?? empty
        );
        if (file["extends"] is not { } parentName)
        {
            return preset;
        }

        Preset parent = LoadWithParents(module, parentName, chain);
        return preset with
        {
            Values = parent.Values.Merge(preset.Values),
            Conversions = parent.Conversions.Merge(preset.Conversions),
            Scenario = parent.Scenario.Merge(preset.Scenario),
        };
    }

    private static void CheckFormat(ConfigNode file)
    {
        FormatVersion.Check(file, Version);
        file.AllowOnly(AllowedKeys);
    }

    private static string FolderOf(ModuleEntry module) => Path.Combine(module.Plugin.Folder, "presets", module.Name);
}
