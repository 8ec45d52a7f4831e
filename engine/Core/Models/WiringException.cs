using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Modules that do not fit together. Often one setting is the cure, as after a swap that dropped it.</summary>
/// <param name="suspects">The modules whose settings may be at fault.</param>
internal sealed class WiringException(
    ConfigNode errorLocation,
    string problem,
    string remedy,
    IEnumerable<Component> suspects
) : Exception(problem)
{
    /// <summary>Whether the usual remedy is left out where a setting is the cure.</summary>
    public bool PrefersSetting { get; init; }

    public InputException Explain(ConfigNode config, ModuleCatalog catalog)
    {
        SettingChange? cure = suspects
            .SelectMany(SettingChange.Switches)
            .FirstOrDefault(change => change.TryBuild(config, catalog) is not null);
        string advice =
            cure is null ? remedy
            : PrefersSetting ? $"Set {cure}."
            : $"{remedy.TrimEnd()} The modules also fit together with {cure}.";
        return errorLocation.Error($"{Message} {advice}");
    }
}
