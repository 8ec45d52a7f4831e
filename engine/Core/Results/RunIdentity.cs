using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Results;

/// <summary>All that decides a run's results. It is written as the members of the same names in <c>run.json</c>, and can be read from there.</summary>
internal sealed class RunIdentity(ConfigNode record)
{
    private static readonly Origin Here = new("this run");

    public ConfigNode Record { get; } = record;

    /// <param name="files">The SHA-256 of each file, by path.</param>
    public static RunIdentity Of(
        ConfigNode config,
        IEnumerable<Plugin> plugins,
        IReadOnlyDictionary<string, string> files
    )
    {
        var pluginHashes = plugins.Select(plugin => KeyValuePair.Create(plugin.Name, plugin.Hash));
        ConfigNode record = ConfigNode.Empty(Here).With("program", ConfigNode.Of(RunRecord.ProgramVersion, Here));
        if (RunRecord.ProgramCommit is { } commit)
        {
            record = record.With("commit", ConfigNode.Of(commit, Here));
        }

        record = record.With("plugins", Hashes("name", pluginHashes));
        record = record.With("data", Hashes("path", files));
        return new RunIdentity(record.With("config", config));
    }

    private ProgramBuild Build => new(Record["program"]?.Text ?? "absent", Record["commit"]?.Text);

    /// <summary>What has changed since an earlier run; null if nothing.</summary>
    public string? ChangeSince(RunIdentity earlier) =>
        ChangedBuild(earlier)
        ?? Changed(earlier.Record["config"], Record["config"], "")
        ?? ChangedHash(earlier, "plugins", "name", "the plugin")
        ?? ChangedHash(earlier, "data", "path", "the file");

    private static ConfigNode Hashes(string key, IEnumerable<KeyValuePair<string, string>> hashes) =>
        ConfigNode.Of(
            hashes.Select(hash =>
                ConfigNode
                    .Empty(Here)
                    .With(key, ConfigNode.Of(hash.Key, Here))
                    .With("sha256", ConfigNode.Of(hash.Value, Here))
            ),
            Here
        );

    private static string? Changed(ConfigNode? before, ConfigNode? now, string path)
    {
        if (before?.ToString() == now?.ToString())
        {
            return null;
        }

        string? inside =
            before is { IsObject: true } && now is { IsObject: true }
                ? before
                    .AllMembers.Keys.Union(now.AllMembers.Keys)
                    .Select(key => Changed(before[key], now[key], path.Length == 0 ? key : $"{path}.{key}"))
                    .FirstOrDefault(change => change is not null)
                : $"{path} was {Brief(before)} and is now {Brief(now)}";
        return inside ?? $"the order of the keys in {(path.Length == 0 ? "the config" : path)} has changed";
    }

    private static string Brief(ConfigNode? value) =>
        value?.ToString() is not { } text ? "absent"
        : text.Length > 60 ? text[..57] + "..."
        : text;

    private string? ChangedBuild(RunIdentity earlier) =>
        Build.DiffersFrom(earlier.Build) ? $"the version of couple was {earlier.Build} and is now {Build}" : null;

    private string? ChangedHash(RunIdentity earlier, string list, string key, string what)
    {
        var before = earlier.Entries(list, key).ToLookup(entry => entry.Name, entry => entry.Hash);
        // A file that only one of the runs read is a config under another path: what it says has been compared already.
        return Entries(list, key)
            .Where(entry => before.Contains(entry.Name) && !before[entry.Name].Contains(entry.Hash))
            .Select(entry => $"{what} {entry.Name} has changed")
            .FirstOrDefault();
    }

    private IEnumerable<(string? Name, string? Hash)> Entries(string list, string key) =>
        Record[list]?.Items.Select(item => (item[key]?.Text, item["sha256"]?.Text)) ?? [];
}
