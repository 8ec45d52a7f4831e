using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Config;

/// <summary>
/// The two ways in which one config changes another: by path, as cases and <c>--set</c> do, and by merging, as
/// <c>extends</c> does.
/// </summary>
internal static class Overrides
{
    /// <summary>The <see cref="Origin.Source"/> of values from the command line.</summary>
    public const string CommandLine = "--set";

    private const int MaxKeysInPath = 32;

    /// <summary>The end of a path that adds to a list, as in <c>study.vary[+]</c>.</summary>
    private const string AppendSuffix = "[+]";

    /// <summary>
    /// Reads <c>PATH=JSON</c>. A value that does not look like JSON is taken as a string, to spare quotes in the shell.
    /// </summary>
    public static KeyValuePair<string, ConfigNode> ParseAssignment(string assignment)
    {
        string[] sides = assignment.Split('=', count: 2, StringSplitOptions.TrimEntries);
        if (sides.Length < 2 || sides.Contains(""))
        {
            throw new InputException(
                $"--set {assignment}: write PATH=JSON, as in --set modules.climate.sensitivity=3."
            );
        }

        string path = sides[0];
        string json = sides[1];
        bool looksLikeJson = json[0] is '{' or '[' or '"';
        var origin = new Origin(CommandLine, path);
        try
        {
            return KeyValuePair.Create(path, ConfigParser.Parse(json, origin));
        }
        catch (InputException) when (!looksLikeJson)
        {
            return KeyValuePair.Create(path, ConfigNode.Of(json, origin));
        }
    }

    /// <summary>Applies each member of <paramref name="overrides"/>, whose key is a path, in order.</summary>
    public static ConfigNode Apply(this ConfigNode config, IEnumerable<KeyValuePair<string, ConfigNode>> overrides)
    {
        foreach (var (path, value) in overrides)
        {
            config = config.Set(path, value);
        }

        return config;
    }

    /// <summary>Replaces the value at a path such as <c>study.limits[0].max</c>, creating objects on the way.</summary>
    public static ConfigNode Set(this ConfigNode config, string path, ConfigNode value)
    {
        PathKey[] keys = ConfigPath.Parse(path);
        if (keys.Any(key => key.Name == "") || keys.Length > MaxKeysInPath)
        {
            throw value.Error(
                $"'{path}' is not a path. Write it like modules.climate.sensitivity or study.limits[0].max."
            );
        }

        if (!Appends(path))
        {
            return SetBelow(config, keys, value);
        }

        string listPath = path[..^AppendSuffix.Length];
        if (config.ValueAt(listPath) is not { IsList: true } list)
        {
            throw value.Error($"the config has no list '{listPath}' to add to. State the whole list, without [+].");
        }

        return SetBelow(config, keys.AsSpan(..^1), Concatenate(list, value));
    }

    /// <summary>Changes by path, with one more at their end. It takes the place of one for the same path.</summary>
    public static ConfigNode FollowedBy(this ConfigNode changes, string path, ConfigNode value)
    {
        ConfigNode combined = Appends(path) && changes[path] is { } earlier ? Concatenate(earlier, value) : value;
        return changes.Without(path).With(path, combined);
    }

    /// <summary>The value at a path; null if there is none.</summary>
    public static ConfigNode? ValueAt(this ConfigNode config, string path)
    {
        ConfigNode? node = config;
        foreach (string key in SplitPath(path))
        {
            node = node switch
            {
                { IsObject: true } => node[key],
                { IsList: true } when int.TryParse(key, out int index) => node.Items.ElementAtOrDefault(index),
                _ => null,
            };
        }

        return node;
    }

    /// <summary>
    /// Whether a value at <paramref name="outer"/> takes the place of one at <paramref name="path"/>.
    /// </summary>
    public static bool Encloses(string outer, string path) => SplitPath(path).AsSpan().StartsWith(SplitPath(outer));

    /// <summary>Among the paths of successive changes, the first later one that undoes a given change.</summary>
    public static string? FindLaterReplacement(string[] paths, int index) =>
        paths.Skip(index + 1).FirstOrDefault(later => !Appends(later) && Encloses(later, paths[index]));

    /// <summary>
    /// Merges objects member by member. Lists and values by year are replaced whole, and so is an object that names
    /// another module, study or data file, since the old members would mean nothing to it.
    /// </summary>
    public static ConfigNode Merge(this ConfigNode basis, ConfigNode changes)
    {
        if (!CanMerge(basis, changes))
        {
            return changes;
        }

        var merged = new OrderedDictionary<string, ConfigNode>(basis.AllMembers);
        foreach (var (key, change) in changes.AllMembers)
        {
            ConfigNode withUnit = FormulaEntry.KeepUnit(basis, key, change);
            merged[key] = merged.TryGetValue(key, out ConfigNode? old) ? old.Merge(withUnit) : change;
        }

        return ConfigNode.Of(merged, changes.Origin);
    }

    private static bool Appends(string path) => path.EndsWith(AppendSuffix, StringComparison.Ordinal);

    /// <summary>Each of the two is a list, or else one item.</summary>
    private static ConfigNode Concatenate(ConfigNode first, ConfigNode second)
    {
        static IReadOnlyList<ConfigNode> ItemsOf(ConfigNode node) => node.IsList ? node.Items : [node];

        return ConfigNode.Of([.. ItemsOf(first), .. ItemsOf(second)], first.Origin);
    }

    private static bool CanMerge(ConfigNode basis, ConfigNode changes)
    {
        if (!basis.IsObject || !changes.IsObject || IsByYear(changes))
        {
            return false;
        }

        if (Conflict(basis["use"], changes["use"]) || Conflict(basis["kind"], changes["kind"]))
        {
            return false;
        }

        bool switchesToFormula = basis["use"] is not null && FormulaEntry.IsFormula(changes);
        bool switchesFromFormula = FormulaEntry.IsFormula(basis) && changes["use"] is not null;
        if (switchesToFormula || switchesFromFormula)
        {
            return false;
        }

        bool switchesToFile = basis["file"] is null && changes["file"] is not null;
        bool switchesFromFile = basis["file"] is not null && changes["values"] is not null;
        return !switchesToFile && !switchesFromFile;
    }

    private static bool Conflict(ConfigNode? before, ConfigNode? after) =>
        before is not null && after is not null && before.ToString() != after.ToString();

    private static bool IsByYear(ConfigNode node) =>
        node.AllMembers.Count > 0 && node.AllMembers.Keys.All(key => int.TryParse(key, out _));

    private static string[] SplitPath(string path) => Array.ConvertAll(ConfigPath.Parse(path), key => key.Name);

    /// <summary>Whether a value stands for all labels, so that one for a single label has to go beside it.</summary>
    private static bool IsForAllLabels(ConfigNode value, string label)
    {
        if (!value.IsObject)
        {
            return !value.IsList;
        }

        bool isData = (value["values"] ?? value["file"] ?? value["source"]) is not null;
        return IsByYear(value) || (isData && value[label] is null);
    }

    private static ConfigNode SetBelow(ConfigNode? node, ReadOnlySpan<PathKey> keys, ConfigNode value)
    {
        if (keys.IsEmpty)
        {
            return value;
        }

        string key = keys[0].Name;
        node ??= ConfigNode.Empty(value.Origin);
        if (keys[0].IsLabel && IsForAllLabels(node, key))
        {
            node = ConfigNode.Empty(node.Origin).With(IndexedName.EveryLabel, node);
        }

        if (node.IsObject)
        {
            return node.With(key, FormulaEntry.KeepUnit(node, key, SetBelow(node[key], keys[1..], value)));
        }

        if (!node.IsList)
        {
            throw value.Error($"the path leads through {node}, which has no '{key}'. Replace that value as a whole.");
        }

        // The position just past the end is allowed, and appends an item.
        IReadOnlyList<ConfigNode> items = node.Items;
        if (!int.TryParse(key, out int index) || index < 0 || index > items.Count)
        {
            throw value.Error($"'{key}' is no position in a list of {items.Count}. Count from 0.");
        }

        ConfigNode item = SetBelow(items.ElementAtOrDefault(index), keys[1..], value);
        return ConfigNode.Of([.. items.Take(index), item, .. items.Skip(index + 1)], node.Origin);
    }
}
