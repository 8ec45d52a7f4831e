using System.Runtime.CompilerServices;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>
/// Lets workers in a master's process use its case, with all that is prepared, where they would build the same anew.
/// </summary>
internal static class SharedCases
{
    /// <summary>A master and its threads have one catalog, and run one case at a time.</summary>
    private static readonly ConditionalWeakTable<ModuleCatalog, Entry> ByCatalog = [];

    /// <param name="studyCase">Threads must be able to use it side by side, without reading a file.</param>
    /// <param name="config">As the workers get it.</param>
    public static void Share(Case studyCase, string config) =>
        ByCatalog.AddOrUpdate(studyCase.Catalog, new Entry(config, new WeakReference<Case>(studyCase)));

    public static Case? Find(ModuleCatalog catalog, string config) =>
        ByCatalog.TryGetValue(catalog, out Entry? entry)
        && entry.Config == config
        && entry.Case.TryGetTarget(out Case? shared)
            ? shared
            : null;

    private sealed record Entry(string Config, WeakReference<Case> Case);
}
