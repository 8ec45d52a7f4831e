using CouplingEngine.Core.Data;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Config;

/// <summary>One case of a config, with everything applied and every file read into it, so that it can travel to a worker.</summary>
internal sealed record Scenario(string Name, ConfigNode Config);

/// <summary>A config with its <c>extends</c> merged, its cases chosen and the command line's changes applied.</summary>
internal sealed class ConfigFile
{
    public const int Version = 1;
    private const string OnlyCase = "default";
    private readonly FileSource _files;

    private ConfigFile(ConfigNode resolved, FileSource files) => (Resolved, _files) = (resolved, files);

    /// <summary>One config that runs the same cases from any folder.</summary>
    public ConfigNode Resolved { get; }

    /// <param name="cases">The cases to keep; none keeps all.</param>
    /// <param name="assignments">Changes as <c>PATH=JSON</c>, applied after each case's own.</param>
    public static ConfigFile Load(string path, FileSource files, IReadOnlyCollection<string> cases, IEnumerable<string> assignments)
    {
        ConfigNode config = Read(path, files, namedAt: null, []);
        ConfigNode offered = config["cases"] is { } listed && listed.Members.Any()
            ? listed
            : ConfigNode.Empty(config.Origin).With(OnlyCase, ConfigNode.Empty(config.Origin));
        foreach (string unknown in cases.Where(name => offered[name] is null))
        {
            throw new InputException($"--case {unknown}: {path} has no such case. {Suggestion.For(unknown, offered.Members.Select(member => member.Key))}");
        }

        var changes = assignments.Select(Overrides.ParseAssignment).ToList();
        var chosen = offered.Members
            .Where(member => cases.Count == 0 || cases.Contains(member.Key))
            .Select(member => KeyValuePair.Create(member.Key, changes.Aggregate(member.Value, (all, change) =>
                all.Without(change.Key).With(change.Key, Anchor(change.Key, change.Value, Environment.CurrentDirectory)))));
        return new ConfigFile(config.With("cases", ConfigNode.Of(chosen, offered.Origin)), files);
    }

    public IEnumerable<Scenario> Scenarios() => Resolved["cases"]!.Members.Select(member =>
        new Scenario(member.Key, ReadFilesInto(Resolved.Without("cases").Apply(member.Value.AllMembers), _files)));

    /// <summary>Replaces each preset file and data file that a config names with its values.</summary>
    public static ConfigNode ReadFilesInto(ConfigNode config, FileSource files) => Inlining.Apply(config["modules"] is { } modules
        ? config.With("modules", ConfigNode.Of(modules.Members.Select(module => KeyValuePair.Create(module.Key, Preset.ReadInto(module.Value, files))), modules.Origin))
        : config, files);

    private static ConfigNode Read(string path, FileSource files, ConfigNode? namedAt, string[] extending)
    {
        string fullPath = path.Length == 0 || path.Contains('\0') ? path : Path.GetFullPath(path);
        if (extending.Contains(fullPath))
        {
            throw namedAt!.Error($"the configs extend one another in a cycle: {string.Join(" -> ", extending.Append(fullPath).Select(Path.GetFileName))}. Remove one 'extends'.");
        }

        ConfigNode config = files.ReadJson(path, namedAt).Without("$schema");
        FormatVersion.Check(config, Version);
        // The record of a run holds its config, and so can be run again as it stands.
        config = config["outcome"] is not null && config["config"] is { } recorded ? recorded : config;
        string folder = Path.GetDirectoryName(fullPath)!;
        config = Anchor("", config, folder);
        return config["extends"] is { } parent
            ? Read(Path.Combine(folder, parent.Text), files, parent, [.. extending, fullPath]).Merge(config.Without("extends"))
            : config;
    }

    /// <summary>Makes the paths of data files and preset files absolute, since each counts from the config that wrote it.</summary>
    internal static ConfigNode Anchor(string key, ConfigNode node, string folder)
    {
        if (node.IsObject)
        {
            return ConfigNode.Of(node.AllMembers.Select(member => KeyValuePair.Create(member.Key, Anchor(member.Key, member.Value, folder))), node.Origin);
        }

        string last = key[(key.LastIndexOf('.') + 1)..];
        return node.IsList ? ConfigNode.Of(node.Items.Select(item => Anchor(key, item, folder)), node.Origin)
            : node.IsText && !node.Text.Contains('\0') && (last == "file" || (last == "preset" && Preset.IsPath(node.Text))) ? ConfigNode.Of(Path.GetFullPath(node.Text, folder), node.Origin)
            : node;
    }
}
