using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>
/// An exogenous path that belongs to the run, such as the forcing of other gases. It stays when a module is swapped:
/// it comes before that module's preset, and after the module's own key.
/// </summary>
/// <param name="Source">The module whose preset gives it; null if the config's <c>scenario</c> does.</param>
internal sealed record ScenarioPath(string Name, ConfigNode Value, ModuleChoice? Source)
{
    /// <summary>The config's paths, then those of the presets. A name that the config prescribes as an input is no preset's to give.</summary>
    public static ScenarioPath[] Of(ConfigKeys config, IEnumerable<ModuleChoice> modules)
    {
        var stated = config.Scenario?.AllMembers.Select(path => new ScenarioPath(path.Key, path.Value, null)) ?? [];
        var ofPresets =
            from module in modules
            from path in module.Preset?.Scenario.Members ?? []
            where !config.Inputs.ContainsKey(path.Key)
            select new ScenarioPath(path.Key, path.Value, module);
        return [.. stated.Concat(ofPresets).DistinctBy(path => path.Name).Where(path => !path.Value.IsNull)];
    }

    /// <summary>Whether a module has a series of this name, and is not the one that the path comes with.</summary>
    public bool IsMeantFor(ModuleChoice module) =>
        module.Preset?.Scenario[Name] is null
        && module.Reflected.Declarations.Any(series => series is Series && series.Name == Name);
}
