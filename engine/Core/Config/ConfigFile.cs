using CouplingEngine.Core.Data;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Warnings;

namespace CouplingEngine.Core.Config;

/// <summary>One case of a config, with everything applied and every file read into it, so that it can travel to a worker.</summary>
internal sealed record CaseConfig(string Name, ConfigNode Config)
{
    /// <summary>About what was stated on the way to this config, and then dropped.</summary>
    public IReadOnlyList<RunWarning> Warnings { get; init; } = [];

    /// <summary>For each module that was swapped on that way, its earlier entry.</summary>
    public IReadOnlyDictionary<string, ConfigNode> Replaced { get; init; } = new Dictionary<string, ConfigNode>();
}

/// <summary>A config with its <c>extends</c> merged, its cases chosen and the command line's changes applied.</summary>
internal sealed class ConfigFile
{
    public const int Version = 1;
    private const string OnlyCase = "default";
    private readonly FileSource _files;
    private readonly SwapHistory _swaps = new();
    private readonly List<RunWarning> _warnings = [];

    private ConfigFile(string path, FileSource files, IReadOnlyCollection<string> cases, SetOptions assignments)
    {
        _files = files;
        ConfigNode config = assignments.ApplyToConfig(Read(path, namedAt: null, [], assignments.ApplyToFile));
        FormatVersion.Check(config, Version);
        ConfigNode offered =
            config["cases"] is { } listed && listed.Members.Any()
                ? listed
                : ConfigNode.Empty(config.Origin).With(OnlyCase, ConfigNode.Empty(config.Origin));
        if (cases.FirstOrDefault(name => offered[name] is null) is { } unknown)
        {
            throw new InputException(
                $"--case {unknown}: {path} has no such case. {Suggestion.For(unknown, offered.Members.Select(member => member.Key))}"
            );
        }

        string[] chosen =
        [
            .. offered.Members.Select(member => member.Key).Where(name => cases.Count == 0 || cases.Contains(name)),
        ];
        var changed = chosen.Select(name =>
            KeyValuePair.Create(name, assignments.For(name, offered).Aggregate(offered[name]!, Append))
        );
        Resolved = config.With("cases", ConfigNode.Of(changed, offered.Origin));

        _warnings.AddRange(assignments.Dropped(offered, chosen));
        _warnings.AddRange(
            assignments.IdleRemovals([config, .. chosen.Select(name => config.Apply(offered[name]!.AllMembers))])
        );
        _warnings.AddRange(UnusedSources(config, assignments));
    }

    /// <summary>One config that runs the same cases from any folder.</summary>
    public ConfigNode Resolved { get; }

    /// <param name="cases">The cases to keep; none keeps all.</param>
    /// <param name="assignments">Changes as <c>PATH=JSON</c>, applied after each case's own.</param>
    public static ConfigFile Load(
        string path,
        FileSource files,
        IReadOnlyCollection<string> cases,
        IEnumerable<string> assignments
    ) => new(path, files, cases, new SetOptions(assignments));

    public IEnumerable<CaseConfig> Scenarios()
    {
        foreach (var (name, changes) in Resolved["cases"]!.Members)
        {
            SwapHistory swaps = _swaps.Copy();
            ConfigNode config = Resolved.Without("cases");
            foreach (var (path, value) in changes.AllMembers)
            {
                config = swaps.Note(config, config.Set(path, value));
            }

            yield return new CaseConfig(name, ReadFilesInto(config, _files))
            {
                Warnings = [.. _warnings, .. DroppedChanges(changes)],
                Replaced = swaps.Replaced,
            };
        }
    }

    /// <summary>Replaces each preset file and data file that a config names with its values.</summary>
    public static ConfigNode ReadFilesInto(ConfigNode config, FileSource files) =>
        DataInliner.Apply(
            config["modules"] is { } modules
                ? config.With(
                    "modules",
                    ConfigNode.Of(
                        modules.Members.Select(module =>
                            KeyValuePair.Create(module.Key, Preset.ReadInto(module.Value, files))
                        ),
                        modules.Origin
                    )
                )
                : config,
            files
        );

    /// <summary>A change goes last, also where the case has one for the same path.</summary>
    private static ConfigNode Append(ConfigNode changes, KeyValuePair<string, ConfigNode> change) =>
        changes.Without(change.Key).With(change.Key, change.Value);

    private static IEnumerable<RunWarning> UnusedSources(ConfigNode config, SetOptions assignments)
    {
        HashSet<string> named = [.. config.Without("sources").Texts(), .. assignments.Texts];
        return (config["sources"]?.Members ?? [])
            .Where(source => !named.Contains(source.Key))
            .Select(source =>
                UnusedKeys.Warning(
                    $"sources.{source.Key}",
                    $"nothing has \"source\": \"{source.Key}\". Use it under \"inputs\", or remove it."
                )
            );
    }

    /// <summary>A case's changes that it cannot make, or that a later one of its own replaces.</summary>
    private static IEnumerable<RunWarning> DroppedChanges(ConfigNode changes)
    {
        string[] paths =
        [
            .. changes
                .AllMembers.Where(change => change.Value.Origin.Source != Overrides.CommandLine)
                .Select(change => change.Key),
        ];
        foreach (var (place, path) in paths.Index())
        {
            if (path == "extends" || Overrides.Encloses("cases", path))
            {
                yield return UnusedKeys.Warning(path, "a case cannot change it. Move it to the top level of a config.");
            }
            else if (paths.Skip(place + 1).FirstOrDefault(later => Overrides.Encloses(later, path)) is { } later)
            {
                yield return UnusedKeys.Warning(path, $"the case's later '{later}' replaces it. Change their order.");
            }
        }
    }

    /// <param name="change">What the command line changes in this file before its parent is read.</param>
    private ConfigNode Read(string path, ConfigNode? namedAt, string[] extending, Func<ConfigNode, ConfigNode> change)
    {
        string fullPath = path.Length == 0 || path.Contains('\0') ? path : Path.GetFullPath(path);
        if (extending.Contains(fullPath))
        {
            throw namedAt!.Error(
                $"the configs extend one another in a cycle: {string.Join(" -> ", extending.Append(fullPath).Select(Path.GetFileName))}. Remove one 'extends'."
            );
        }

        ConfigNode config = _files.ReadJson(path, namedAt).Without("$schema");
        FormatVersion.Check(config, Version);
        // The record of a run holds its config, and so can be run again as it stands.
        config = config["outcome"] is not null && config["config"] is { } recorded ? recorded : config;
        string folder = Path.GetDirectoryName(fullPath)!;
        config = change(Anchor("", config, folder));
        if (config["extends"] is not { } parent)
        {
            return config;
        }

        ConfigNode basis = Read(Path.Combine(folder, parent.Text), parent, [.. extending, fullPath], unchanged =>
            unchanged
        );
        return _swaps.Note(basis, basis.Merge(config.Without("extends")));
    }

    /// <summary>Makes the paths of data files and preset files absolute, since each counts from the config that wrote it.</summary>
    internal static ConfigNode Anchor(string key, ConfigNode node, string folder)
    {
        if (node.IsObject)
        {
            return ConfigNode.Of(
                node.AllMembers.Select(member =>
                    KeyValuePair.Create(member.Key, Anchor(member.Key, member.Value, folder))
                ),
                node.Origin
            );
        }

        string last = key[(key.LastIndexOf('.') + 1)..];
        return node.IsList ? ConfigNode.Of(node.Items.Select(item => Anchor(key, item, folder)), node.Origin)
            : node.IsText
            && !node.Text.Contains('\0')
            && (last == "file" || (last == "preset" && Preset.IsPath(node.Text)))
                ? ConfigNode.Of(Path.GetFullPath(node.Text, folder), node.Origin)
            : node;
    }
}
