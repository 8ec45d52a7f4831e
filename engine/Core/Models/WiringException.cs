using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Modules do not fit together. Often a change of one setting fixes that, as after a swap that dropped the setting.
/// </summary>
/// <param name="suspects">The components whose settings may be at fault.</param>
internal sealed class WiringException(
    ConfigNode errorLocation,
    string problem,
    string remedy,
    IEnumerable<Component> suspects
) : Exception(problem)
{
    /// <summary>Whether the usual remedy is left out where a setting fixes the problem.</summary>
    public bool PrefersSetting { get; init; }

    /// <summary>The error for the user. It names a change of one setting with which the model builds, if any.</summary>
    public InputException Explain(ConfigNode config, ModuleCatalog catalog)
    {
        IEnumerable<SettingChange> candidates = suspects.SelectMany(SettingChange.Switches);
        SettingChange? fix = candidates.FirstOrDefault(change => change.TryBuild(config, catalog) is not null);
        return errorLocation.Error($"{Message} {AdviceWith(fix)}");
    }

    private string AdviceWith(SettingChange? fix)
    {
        if (fix is null)
        {
            return remedy;
        }

        return PrefersSetting ? $"Set {fix}." : $"{remedy.TrimEnd()} The modules also fit together with {fix}.";
    }
}
