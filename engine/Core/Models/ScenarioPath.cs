using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>
/// An exogenous path that belongs to the run, such as the forcing of other gases. It stays when a module is swapped:
/// it overrides that module's preset, and the module's own key overrides it.
/// </summary>
/// <param name="Source">The module whose preset gives it; null if the config's <c>scenario</c> does.</param>
internal sealed record ScenarioPath(string Name, ConfigNode Value, ModuleChoice? Source)
{
    /// <summary>The config's paths, then those of the presets. Of several with one name, the first holds.</summary>
    public static ScenarioPath[] Collect(ConfigKeys config, IEnumerable<ModuleChoice> modules)
    {
        List<ScenarioPath> paths = [];
        if (config.Scenario is not null)
        {
            foreach (var (name, value) in config.Scenario.AllMembers)
            {
                paths.Add(new ScenarioPath(name, value, Source: null));
            }
        }

        foreach (ModuleChoice module in modules)
        {
            foreach (var (name, value) in module.Preset?.Scenario.Members ?? [])
            {
                // A name that the config prescribes as an input is not for a preset to give.
                if (!config.Inputs.ContainsKey(name))
                {
                    paths.Add(new ScenarioPath(name, value, module));
                }
            }
        }

        // Nulls are dropped last, so that a null in the config removes a preset's path.
        return [.. paths.DistinctBy(path => path.Name).Where(path => !path.Value.IsNull)];
    }

    /// <summary>Whether a module has a series of this name, and its preset brings no such path of its own.</summary>
    public bool IsMeantFor(ModuleChoice module)
    {
        bool hasOwnPath = module.Preset?.Scenario[Name] is not null;
        return !hasOwnPath && module.Reflected.Configurable.OfType<Series>().Any(series => series.Name == Name);
    }
}
