using CouplingEngine.Core.Data;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Warnings;

namespace CouplingEngine.Core.Config;

/// <summary>A config with its <c>extends</c> merged, its cases chosen and the command line's changes applied.</summary>
internal sealed class ConfigFile
{
    public const int Version = 1;

    /// <summary>The name of the one case of a config that lists none.</summary>
    private const string DefaultCase = "default";

    private readonly FileSource _files;
    private readonly SetOptions _setOptions;
    private readonly SwapHistory _swaps = new();
    private readonly List<RunWarning> _warnings = [];

    private ConfigFile(string path, FileSource files, IReadOnlyCollection<string> requested, SetOptions setOptions)
    {
        _files = files;
        _setOptions = setOptions;

        ConfigNode merged = ReadWithParents(path, namedAt: null, descendants: []);
        ConfigNode config = setOptions.ApplyToConfig(merged);
        FormatVersion.Check(config, Version);

        ConfigNode allCases = CasesOf(config);
        string[] chosen = ChooseCases(allCases, requested, path);
        var chosenCases = chosen.Select(name => KeyValuePair.Create(name, ChangesOfCase(name, allCases)));
        Resolved = config.With("cases", ConfigNode.Of(chosenCases, allCases.Origin));

        _warnings.AddRange(setOptions.FindDropped(allCases, chosen));
        ConfigNode[] caseConfigs = [.. chosen.Select(name => config.Apply(allCases[name]!.AllMembers))];
        _warnings.AddRange(setOptions.FindRemovalsOfNothing([config, .. caseConfigs]));
        _warnings.AddRange(FindUnusedSources(config));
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

    /// <summary>The complete config of each chosen case.</summary>
    public IEnumerable<CaseConfig> ResolveCases()
    {
        foreach (var (name, changes) in Resolved["cases"]!.Members)
        {
            SwapHistory swaps = _swaps.Copy();
            ConfigNode config = Resolved.Without("cases");
            foreach (var (path, value) in changes.AllMembers)
            {
                ConfigNode changed = config.Set(path, value);
                swaps.Record(config, changed);
                config = changed;
            }

            CaseConfig withData = ReadFilesInto(name, config, _files);
            yield return withData with
            {
                Warnings = [.. _warnings, .. FindDroppedChanges(changes), .. withData.Warnings],
                ReplacedModules = swaps.Replaced,
            };
        }
    }

    /// <summary>Replaces each preset file and data file that a config names with its values.</summary>
    public static CaseConfig ReadFilesInto(string caseName, ConfigNode config, FileSource files)
    {
        if (config["modules"] is { } modules)
        {
            var withPresets = new OrderedDictionary<string, ConfigNode>();
            foreach (var (name, module) in modules.Members)
            {
                withPresets.Add(name, Preset.ReadInto(module, files));
            }

            config = config.With("modules", ConfigNode.Of(withPresets, modules.Origin));
        }

        var warnings = new WarningLog();
        ConfigNode withData = DataInliner.Apply(config, files, warnings);
        return new CaseConfig(caseName, withData)
        {
            Warnings = [.. warnings.ToArray().Select(warning => warning with { Runs = 1 })],
        };
    }

    /// <summary>Reads a config, and merges it over the chain of configs that it extends.</summary>
    /// <param name="namedAt">The <c>extends</c> that names the file; null for the file that the user named.</param>
    /// <param name="descendants">The full paths of the configs that extend this one, to detect a cycle.</param>
    private ConfigNode ReadWithParents(string path, ConfigNode? namedAt, string[] descendants)
    {
        // Path.GetFullPath would throw for these. Reading the file gives the better message.
        bool isMalformed = path.Length == 0 || path.Contains('\0');
        string fullPath = isMalformed ? path : Path.GetFullPath(path);
        string[] chain = [.. descendants, fullPath];
        if (descendants.Contains(fullPath))
        {
            string cycle = string.Join(" -> ", chain.Select(Path.GetFileName));
            throw namedAt!.Error($"the configs extend one another in a cycle: {cycle}. Remove one 'extends'.");
        }

        ConfigNode config = ReadOneFile(path, namedAt);
        string folder = Path.GetDirectoryName(fullPath)!;
        config = FilePaths.MakeAbsolute(config, folder);
        if (descendants.Length == 0)
        {
            config = _setOptions.ApplyExtends(config);
        }

        if (config["extends"] is not { } extends)
        {
            return config;
        }

        ConfigNode parent = ReadWithParents(Path.Combine(folder, extends.Text), extends, chain);
        ConfigNode merged = parent.Merge(config.Without("extends"));
        _swaps.Record(parent, merged);
        return merged;
    }

    private ConfigNode ReadOneFile(string path, ConfigNode? namedAt)
    {
        ConfigNode file = _files.ReadJson(path, namedAt).Without("$schema");
        FormatVersion.Check(file, Version);

        // The record of a run holds its config, and so can be run again as it stands.
        bool isRunRecord = file["outcome"] is not null && file["config"] is not null;
        return isRunRecord ? file["config"]! : file;
    }

    private static ConfigNode CasesOf(ConfigNode config)
    {
        if (config["cases"] is { } cases && cases.Members.Any())
        {
            return cases;
        }

        ConfigNode noChanges = ConfigNode.Empty(config.Origin);
        return ConfigNode.Empty(config.Origin).With(DefaultCase, noChanges);
    }

    /// <summary>The names of the cases to run, in the config's order.</summary>
    private static string[] ChooseCases(ConfigNode allCases, IReadOnlyCollection<string> requested, string path)
    {
        string[] names = [.. allCases.Keys];
        if (requested.FirstOrDefault(name => allCases[name] is null) is { } unknown)
        {
            throw new InputException($"--case {unknown}: {path} has no such case. {Suggestion.For(unknown, names)}");
        }

        return requested.Count == 0 ? names : [.. names.Where(requested.Contains)];
    }

    /// <summary>A case's own changes, followed by those of the command line.</summary>
    private ConfigNode ChangesOfCase(string name, ConfigNode allCases)
    {
        ConfigNode changes = allCases[name]!;
        foreach (var (path, value) in _setOptions.ChangesForCase(name, allCases))
        {
            changes = changes.FollowedBy(path, value);
        }

        return changes;
    }

    private IEnumerable<RunWarning> FindUnusedSources(ConfigNode config)
    {
        HashSet<string> mentioned = [.. config.Without("sources").AllStrings(), .. _setOptions.Texts];
        IEnumerable<ConfigNode> sources = config["sources"]?.Members.Select(source => source.Value) ?? [];
        mentioned.UnionWith(sources.SelectMany(source => source.AllStrings()));
        foreach (string source in config["sources"]?.Keys ?? [])
        {
            if (!mentioned.Contains(source))
            {
                yield return UnusedKeys.NoEffectWarning(
                    $"sources.{source}",
                    $"nothing has \"source\": \"{source}\". Use it under \"inputs\", or remove it."
                );
            }
        }
    }

    /// <summary>A case's changes that it cannot make, or that a later one of its own replaces.</summary>
    private static IEnumerable<RunWarning> FindDroppedChanges(ConfigNode changes)
    {
        var ownChanges = changes.AllMembers.Where(change => change.Value.Origin.Source != Overrides.CommandLine);
        string[] paths = [.. ownChanges.Select(change => change.Key)];
        foreach (var (index, path) in paths.Index())
        {
            if (path == "extends" || Overrides.Encloses("cases", path))
            {
                yield return UnusedKeys.NoEffectWarning(
                    path,
                    "a case cannot change it. Move it to the top level of a config."
                );
            }
            else if (Overrides.FindLaterReplacement(paths, index) is { } later)
            {
                yield return UnusedKeys.NoEffectWarning(
                    path,
                    $"the case's later '{later}' replaces it. Change their order."
                );
            }
        }
    }
}
