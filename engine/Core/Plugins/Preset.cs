using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Plugins;

/// <summary>Values for one module, from a plugin's <c>presets/MODULE/NAME.json</c> or from a user's file of the same form.</summary>
/// <param name="Scenario">Paths that belong to the run and not to one module, for all others that have a series of the name.</param>
internal sealed record Preset(
    string Name,
    string Description,
    ConfigNode Values,
    ConfigNode Conversions,
    ConfigNode Scenario
)
{
    public const int Version = 1;
    private static readonly string[] Keys =
    [
        "version",
        "use",
        "description",
        "extends",
        "conversions",
        "scenario",
        "values",
    ];

    public static bool IsPath(string preset) => preset.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> NamesFor(ModuleEntry module) =>
        Directory.Exists(FolderOf(module))
            ? Directory
                .GetFiles(FolderOf(module), "*.json")
                .Select(file => Path.GetFileNameWithoutExtension(file))
                .Order(StringComparer.Ordinal)
            : [];

    /// <summary>Reads one of a plugin's presets, merged over those that it extends.</summary>
    public static Preset Load(ModuleEntry module, ConfigNode name) => Load(module, name, []);

    /// <summary>Where a module's config names a preset by path, puts that file's values beneath the config's own.</summary>
    internal static ConfigNode ReadInto(ConfigNode module, FileSource files)
    {
        if (module["preset"] is not { } path || !IsPath(path.Name))
        {
            return module;
        }

        ConfigNode file = ConfigFile.Anchor(
            "",
            Checked(files.ReadJson(path.Text, path)),
            Path.GetDirectoryName(Path.GetFullPath(path.Text))!
        );
        ConfigNode use = file.Require("use", "Name the module that the preset is for.");
        if (module["use"] is { } used && used.Text != use.Text)
        {
            throw path.Error(
                $"this preset is for '{use.Text}', not for '{used.Text}'. Use that module, or another preset."
            );
        }

        foreach (string key in (string[])["conversions", "scenario"])
        {
            if (file[key] is { } shared)
            {
                throw shared.Error($"only a plugin's preset can state {key}. Move them to the config's '{key}'.");
            }
        }

        ConfigNode values = (file["values"] ?? ConfigNode.Empty(file.Origin))
            .With("use", use)
            .With("preset", file["extends"] ?? ConfigNode.Null(file.Origin));
        return values.Merge(module.Without("preset"));
    }

    private static Preset Load(ModuleEntry module, ConfigNode name, string[] extending)
    {
        // Matching the listed names also keeps a config from reaching any other file.
        if (!NamesFor(module).Contains(name.Name) || extending.Contains(name.Name))
        {
            throw name.Error(
                extending.Contains(name.Name)
                    ? $"the presets extend one another in a cycle: {string.Join(" -> ", extending)} -> {name.Name}. Remove one 'extends'."
                    : $"'{module.Name}' has no preset '{name.Name}'. {Suggestion.For(name.Name, NamesFor(module))}"
            );
        }

        string text = File.ReadAllText(Path.Combine(FolderOf(module), name.Name + ".json"));
        ConfigNode file = Checked(ConfigParser.Parse(text, new Origin($"preset {name.Name} of {module.Name}")));
        ConfigNode none = ConfigNode.Empty(file.Origin);
        var preset = new Preset(
            name.Name,
            file["description"]?.Text ?? "",
            file["values"] ?? none,
            file["conversions"] ?? none,
            file["scenario"] ?? none
        );
        return file["extends"] is { } parent && Load(module, parent, [.. extending, name.Name]) is var basis
            ? preset with
            {
                Values = basis.Values.Merge(preset.Values),
                Conversions = basis.Conversions.Merge(preset.Conversions),
                Scenario = basis.Scenario.Merge(preset.Scenario),
            }
            : preset;
    }

    private static ConfigNode Checked(ConfigNode file)
    {
        FormatVersion.Check(file, Version);
        file.AllowOnly(Keys);
        return file;
    }

    private static string FolderOf(ModuleEntry module) => Path.Combine(module.Plugin.Folder, "presets", module.Name);
}
