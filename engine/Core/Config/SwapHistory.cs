namespace CouplingEngine.Core.Config;

/// <summary>The entries of <c>modules</c> that a file, a case or the command line has put others in place of.</summary>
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

    /// <summary>Notes the swaps that one change has made, and returns the changed config.</summary>
    public ConfigNode Note(ConfigNode before, ConfigNode after)
    {
        if (before["modules"] is not { IsObject: true } old || after["modules"] is not { IsObject: true } now)
        {
            return after;
        }

        foreach (var (name, entry) in old.Members)
        {
            if (entry.IsObject && now[name] is { IsObject: true } successor && IsSwap(entry, successor))
            {
                _replaced[name] = entry;
            }
        }

        return after;
    }

    private static bool IsSwap(ConfigNode old, ConfigNode now) =>
        old["use"]?.ToString() != now["use"]?.ToString()
        || old["preset"]?.ToString() != now["preset"]?.ToString()
        || old.Members.Any(member => !now.AllMembers.ContainsKey(member.Key));
}
