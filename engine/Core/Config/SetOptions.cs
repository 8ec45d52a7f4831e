using CouplingEngine.Core.Results;
using CouplingEngine.Core.Warnings;
using Change = System.Collections.Generic.KeyValuePair<string, CouplingEngine.Core.Config.ConfigNode>;

namespace CouplingEngine.Core.Config;

/// <summary>The command line's <c>--set</c> options. Each goes where its path leads: to the file, to one case, or to all cases.</summary>
internal sealed class SetOptions(IEnumerable<string> assignments)
{
    private const string Cases = "cases",
        Extends = "extends";

    /// <summary>Keys that the record and the report read from the top level of a config.</summary>
    private static readonly string[] OfWholeRun = ["title", "description", "seed", "version"];

    private readonly Change[] _changes = [.. assignments.Select(Overrides.ParseAssignment).Select(Anchored)];

    /// <summary>Every string that they state.</summary>
    public IEnumerable<string> Texts => _changes.SelectMany(change => change.Value.Texts());

    /// <summary>A file's own keys with its <c>extends</c> changed. That path counts from the current folder, or else from the file's.</summary>
    public ConfigNode ApplyToFile(ConfigNode file) =>
        _changes
            .Where(change => change.Key == Extends)
            .Aggregate(file, (changed, change) =>
            {
                ConfigNode parent = change.Value;
                bool isHere = !parent.IsNull && File.Exists(parent.Text);
                return changed.With(
                    Extends,
                    isHere ? ConfigNode.Of(Path.GetFullPath(parent.Text), parent.Origin) : parent
                );
            });

    /// <summary>A config with the changes to its top level, and with whole cases added, replaced or removed.</summary>
    public ConfigNode ApplyToConfig(ConfigNode config)
    {
        foreach (var (path, value) in _changes)
        {
            if (path == Cases || OfWholeRun.Contains(path))
            {
                config = config.With(path, value);
            }
            else if (Overrides.Encloses(Cases, path))
            {
                ConfigNode cases = config[Cases] ?? ConfigNode.Empty(value.Origin);
                var (name, inner) = Split(path, value, cases);
                config = inner is null ? config.With(Cases, cases.With(name, value)) : config;
            }
        }

        return config;
    }

    /// <summary>The changes that follow a case's own, in order.</summary>
    public IEnumerable<Change> For(string name, ConfigNode cases)
    {
        foreach (var (path, value) in _changes.Where(change => change.Key is not (Cases or Extends)))
        {
            if (!Overrides.Encloses(Cases, path))
            {
                yield return new(path, value);
            }
            else if (Split(path, value, cases) is (var named, { } inner) && named == name)
            {
                yield return new(inner, value);
            }
        }
    }

    /// <summary>Those that a later one replaces, and those for a case that is not run.</summary>
    public IEnumerable<RunWarning> Dropped(ConfigNode cases, IReadOnlyCollection<string> chosen)
    {
        foreach (var (place, (path, value)) in _changes.Index())
        {
            if (_changes.Skip(place + 1).FirstOrDefault(later => Overrides.Encloses(later.Key, path)).Key is { } later)
            {
                yield return UnusedKeys.Warning(
                    $"--set {path}",
                    $"the later --set {later} replaces it. Change their order, or remove one."
                );
            }
            else if (
                path != Cases
                && Overrides.Encloses(Cases, path)
                && !value.IsNull
                && Split(path, value, cases).Name is var name
                && !chosen.Contains(name)
            )
            {
                yield return UnusedKeys.Warning($"--set {path}", $"the case '{name}' is not run. Add --case {name}.");
            }
        }
    }

    /// <summary>Removals of what no case has, which are likely to be misspelled. A module's keys may stand in its preset.</summary>
    public IEnumerable<RunWarning> IdleRemovals(IReadOnlyList<ConfigNode> configs) =>
        from change in _changes
        where change.Value.IsNull && change.Key.Split('.') is ["modules" or "inputs" or "outputs", _]
        where configs.All(config => config.At(change.Key) is null)
        select UnusedKeys.Warning($"--set {change.Key}", "there is nothing of that name to remove. Check the path.");

    private static Change Anchored(Change change) =>
        new(change.Key, ConfigFile.Anchor(change.Key, change.Value, Environment.CurrentDirectory));

    /// <summary>A path under <c>cases</c> as the case's name, which may hold dots, and the path within that case.</summary>
    private static (string Name, string? Inner) Split(string path, ConfigNode value, ConfigNode cases)
    {
        string rest = path.Replace("[\"", ".").Replace("\"]", "")[(Cases.Length + 1)..];
        string? name = cases
            .AllMembers.Keys.Where(name => rest == name || rest.StartsWith(name + ".", StringComparison.Ordinal))
            .MaxBy(name => name.Length);
        if (name is not null)
        {
            return (name, rest == name ? null : rest[(name.Length + 1)..]);
        }

        // A new case is an object, under a name that leads into none of a config's sections.
        string[] words = rest.Split('.', '[');
        bool leadsFurther = Binder
            .PropertiesOf(typeof(ConfigKeys))
            .Any(key => words.Skip(1).Contains(Binder.KeyOf(key.Name)));
        if (value.IsObject && !leadsFurther)
        {
            return (rest, null);
        }

        throw value.Error(
            $"there is no such case. {Suggestion.For(words[0], cases.Members.Select(member => member.Key))}"
        );
    }
}
