using CouplingEngine.Core.Results;
using CouplingEngine.Core.Warnings;
using Change = System.Collections.Generic.KeyValuePair<string, CouplingEngine.Core.Config.ConfigNode>;

namespace CouplingEngine.Core.Config;

/// <summary>
/// The command line's <c>--set</c> options. Each goes where its path leads: to the file, to one case, or to all cases.
/// </summary>
internal sealed class SetOptions(IEnumerable<string> assignments)
{
    private const string Cases = "cases";
    private const string Extends = "extends";

    /// <summary>Keys that the record and the report read from the top level of a config.</summary>
    private static readonly string[] WholeRunKeys = ["title", "description", "seed", "version"];

    private readonly Change[] _changes = [.. assignments.Select(Parse)];

    /// <summary>Every string in the values of the options.</summary>
    public IEnumerable<string> Texts => _changes.SelectMany(change => change.Value.AllStrings());

    /// <summary>
    /// A file's own keys with its <c>extends</c> changed. That path counts from the current folder, or else from the
    /// file's.
    /// </summary>
    public ConfigNode ApplyExtends(ConfigNode file)
    {
        foreach (var (_, parent) in _changes.Where(change => change.Key == Extends))
        {
            bool isInCurrentFolder = !parent.IsNull && File.Exists(parent.Text);
            ConfigNode path = isInCurrentFolder ? ConfigNode.Of(Path.GetFullPath(parent.Text), parent.Origin) : parent;
            file = file.With(Extends, path);
        }

        return file;
    }

    /// <summary>A config with the changes to its top level, and with whole cases added, replaced or removed.</summary>
    public ConfigNode ApplyToConfig(ConfigNode config)
    {
        foreach (var (path, value) in _changes)
        {
            if (path == Cases || WholeRunKeys.Contains(path))
            {
                config = config.With(path, value);
            }
            else if (IsBelowCases(path))
            {
                ConfigNode cases = config[Cases] ?? ConfigNode.Empty(value.Origin);
                CasePath target = ParseCasePath(path, value, cases);
                if (target.InnerPath is null)
                {
                    config = config.With(Cases, cases.With(target.Case, value));
                }
            }
        }

        return config;
    }

    /// <summary>The changes that follow a case's own, in order.</summary>
    public IEnumerable<Change> ChangesForCase(string name, ConfigNode cases)
    {
        foreach (var (path, value) in _changes.Where(change => change.Key is not (Cases or Extends)))
        {
            if (!IsBelowCases(path))
            {
                yield return new Change(path, value);
                continue;
            }

            CasePath target = ParseCasePath(path, value, cases);
            if (target.Case == name && target.InnerPath is not null)
            {
                yield return new Change(target.InnerPath, value);
            }
        }
    }

    /// <summary>Warns of options that a later one replaces, and of those for a case that is not run.</summary>
    public IEnumerable<RunWarning> FindDropped(ConfigNode cases, IReadOnlyCollection<string> chosen)
    {
        string[] paths = [.. _changes.Select(change => change.Key)];
        for (int index = 0; index < _changes.Length; index++)
        {
            var (path, value) = _changes[index];
            if (Overrides.FindLaterReplacement(paths, index) is { } later)
            {
                yield return NoEffect(path, $"the later --set {later} replaces it. Change their order, or remove one.");
            }
            else if (IsBelowCases(path) && !value.IsNull)
            {
                string name = ParseCasePath(path, value, cases).Case;
                if (!chosen.Contains(name))
                {
                    yield return NoEffect(path, $"the case '{name}' is not run. Add --case {name}.");
                }
            }
        }
    }

    /// <summary>
    /// Warns of the removal of a module, input or output that no case has, which is likely to be misspelled. Keys
    /// within a module are not checked, since they may stand in its preset.
    /// </summary>
    public IEnumerable<RunWarning> FindRemovalsOfNothing(IReadOnlyList<ConfigNode> configs)
    {
        foreach (var (path, value) in _changes)
        {
            bool removesEntry = value.IsNull && path.Split('.') is ["modules" or "inputs" or "outputs", _];
            if (removesEntry && configs.All(config => config.ValueAt(path) is null))
            {
                yield return NoEffect(path, "there is nothing of that name to remove. Check the path.");
            }
        }
    }

    private static Change Parse(string assignment)
    {
        var (path, value) = Overrides.ParseAssignment(assignment);
        return new Change(path, FilePaths.MakeAbsolute(value, Environment.CurrentDirectory, path));
    }

    private static RunWarning NoEffect(string path, string reason) =>
        UnusedKeys.NoEffectWarning($"--set {path}", reason);

    private static bool IsBelowCases(string path) => path != Cases && Overrides.Encloses(Cases, path);

    /// <summary>A case's name may hold dots, so the longest name that fits is taken.</summary>
    private static CasePath ParseCasePath(string path, ConfigNode value, ConfigNode cases)
    {
        string dottedPath = path.Replace("[\"", ".").Replace("\"]", "");
        string belowCases = dottedPath[(Cases.Length + 1)..];
        bool Fits(string name) => belowCases == name || belowCases.StartsWith(name + ".", StringComparison.Ordinal);

        string? existingCase = cases.AllMembers.Keys.Where(Fits).MaxBy(name => name.Length);
        if (existingCase is not null)
        {
            string? innerPath = belowCases == existingCase ? null : belowCases[(existingCase.Length + 1)..];
            return new CasePath(existingCase, innerPath);
        }

        // A new case is an object, under a name that leads into none of a config's sections.
        string[] keys = belowCases.Split('.', '[');
        bool leadsIntoSection = keys.Skip(1).Intersect(Binder.KeysOf<ConfigKeys>()).Any();
        if (!value.IsObject || leadsIntoSection)
        {
            throw value.Error($"there is no such case. {Suggestion.For(keys[0], cases.Keys)}");
        }

        return new CasePath(belowCases, InnerPath: null);
    }

    /// <summary>Where a path below <c>cases</c> leads.</summary>
    /// <param name="InnerPath">The path within the case; null for the case as a whole.</param>
    private sealed record CasePath(string Case, string? InnerPath);
}
