namespace CouplingEngine.Core.Config;

/// <summary>Remembers the entries of <c>modules</c> that a file, a case or the command line has replaced.</summary>
internal sealed class SwapHistory
{
    private readonly Dictionary<string, ConfigNode> _replaced = [];

    /// <summary>For each swapped module, its entry before the last swap.</summary>
    public IReadOnlyDictionary<string, ConfigNode> Replaced => _replaced;

    public SwapHistory Copy()
    {
        var copy = new SwapHistory();
        foreach (var (name, entry) in _replaced)
        {
            copy._replaced[name] = entry;
        }

        return copy;
    }

    /// <summary>Records the swaps that one change of a config has made.</summary>
    public void Record(ConfigNode before, ConfigNode after)
    {
        if (before["modules"] is not { IsObject: true } oldModules)
        {
            return;
        }

        if (after["modules"] is not { IsObject: true } newModules)
        {
            return;
        }

        foreach (var (name, oldEntry) in oldModules.Members)
        {
            if (newModules[name] is { } newEntry && IsSwap(oldEntry, newEntry))
            {
                _replaced[name] = oldEntry;
            }
        }
    }

    private static bool IsSwap(ConfigNode oldEntry, ConfigNode newEntry)
    {
        if (!oldEntry.IsObject || !newEntry.IsObject)
        {
            return false;
        }

        bool changesModule = oldEntry["use"]?.ToString() != newEntry["use"]?.ToString();
        bool changesPreset = oldEntry["preset"]?.ToString() != newEntry["preset"]?.ToString();
        bool losesKeys = oldEntry.Keys.Any(key => !newEntry.AllMembers.ContainsKey(key));
        return changesModule || changesPreset || losesKeys;
    }
}
