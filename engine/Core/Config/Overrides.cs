namespace CouplingEngine.Core.Config;

/// <summary>The two ways in which one config changes another: by path, as cases and <c>--set</c> do, and by merging, as <c>extends</c> does.</summary>
internal static class Overrides
{
    /// <summary>The <see cref="Origin.Source"/> of values from the command line.</summary>
    public const string CommandLine = "--set";

    /// <summary>Reads <c>PATH=JSON</c>. A value that does not look like JSON is taken as a string, to spare quotes in the shell.</summary>
    public static KeyValuePair<string, ConfigNode> ParseAssignment(string assignment)
    {
        if (
            assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } path, { Length: > 0 } json]
        )
        {
            throw new InputException(
                $"--set {assignment}: write PATH=JSON, as in --set modules.climate.sensitivity=3."
            );
        }

        var origin = new Origin(CommandLine, path);
        try
        {
            return new(path, ConfigParser.Parse(json, origin));
        }
        catch (InputException) when (json[0] is not ('{' or '[' or '"'))
        {
            return new(path, ConfigNode.Of(json, origin));
        }
    }

    /// <summary>Applies each member of <paramref name="overrides"/>, whose key is a path, in order.</summary>
    public static ConfigNode Apply(this ConfigNode config, IEnumerable<KeyValuePair<string, ConfigNode>> overrides) =>
        overrides.Aggregate(config, (changed, change) => changed.Set(change.Key, change.Value));

    /// <summary>Replaces the value at a path such as <c>study.limits[0].max</c>, creating objects on the way.</summary>
    public static ConfigNode Set(this ConfigNode config, string path, ConfigNode value)
    {
        string[] keys = KeysOf(path);
        return keys.Contains("") || keys.Length > 32
            ? throw value.Error(
                $"'{path}' is not a path. Write it like modules.climate.sensitivity or study.limits[0].max."
            )
            : Set(config, keys, value);
    }

    /// <summary>The value at a path; null if there is none.</summary>
    public static ConfigNode? At(this ConfigNode config, string path) =>
        KeysOf(path)
            .Aggregate((ConfigNode?)config, (node, key) => node switch
                {
                    { IsObject: true } => node[key],
                    { IsList: true } when int.TryParse(key, out int index) => node.Items.ElementAtOrDefault(index),
                    _ => null,
                });

    /// <summary>Whether a value at <paramref name="outer"/> takes the place of one at <paramref name="path"/>.</summary>
    public static bool Encloses(string outer, string path) => KeysOf(path).AsSpan().StartsWith(KeysOf(outer));

    /// <summary>
    /// Merges objects member by member. Lists and values by year are replaced whole, and so is an object that names
    /// another module, study or data file, since the old members would mean nothing to it.
    /// </summary>
    public static ConfigNode Merge(this ConfigNode basis, ConfigNode changes)
    {
        if (
            !basis.IsObject
            || !changes.IsObject
            || IsByYear(changes)
            || Differs("use")
            || Differs("kind")
            || (basis["file"] is null ? changes["file"] : changes["values"]) is not null
        )
        {
            return changes;
        }

        var merged = new OrderedDictionary<string, ConfigNode>(basis.AllMembers);
        foreach (var (key, change) in changes.AllMembers)
        {
            merged[key] = merged.TryGetValue(key, out ConfigNode? old) ? old.Merge(change) : change;
        }

        return ConfigNode.Of(merged, changes.Origin);

        bool Differs(string key) =>
            basis[key] is { } old && changes[key] is { } change && old.ToString() != change.ToString();
    }

    private static string[] KeysOf(string path) => path.Replace("]", "").Split('.', '[');

    private static bool IsByYear(ConfigNode node) =>
        node.AllMembers.Count > 0 && node.AllMembers.Keys.All(key => int.TryParse(key, out _));

    private static ConfigNode Set(ConfigNode? node, ReadOnlySpan<string> keys, ConfigNode value)
    {
        if (keys.IsEmpty)
        {
            return value;
        }

        node ??= ConfigNode.Empty(value.Origin);
        if (node.IsObject)
        {
            return node.With(keys[0], Set(node[keys[0]], keys[1..], value));
        }

        if (!node.IsList || !int.TryParse(keys[0], out int index) || index < 0 || index > node.Items.Count)
        {
            throw value.Error(
                node.IsList
                    ? $"'{keys[0]}' is no position in a list of {node.Items.Count}. Count from 0."
                    : $"the path leads through {node}, which has no '{keys[0]}'. Replace that value as a whole."
            );
        }

        ConfigNode item = Set(node.Items.ElementAtOrDefault(index), keys[1..], value);
        return ConfigNode.Of([.. node.Items.Take(index), item, .. node.Items.Skip(index + 1)], node.Origin);
    }
}
