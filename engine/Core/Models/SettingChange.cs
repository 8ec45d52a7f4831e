using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Another value for one key of a module. The engine tries such changes, so that its advice is known to work.</summary>
internal sealed record SettingChange(Component Module, string Key, ConfigNode Value)
{
    /// <summary>Each other choice of each setting that has only a few.</summary>
    public static IEnumerable<SettingChange> Switches(Component module)
    {
        Origin origin = module.Choice.Config.Origin;
        foreach (Setting setting in module.Declarations.OfType<Setting>())
        {
            IEnumerable<ConfigNode> others = setting.Boxed switch
            {
                bool flag => [ConfigNode.Of(!flag, origin)],
                Enum chosen => Enum.GetNames(setting.Type)
                    .Where(name => name != chosen.ToString())
                    .Select(name => ConfigNode.Of(Binder.KeyOf(name), origin)),
                _ => [],
            };
            foreach (ConfigNode other in others)
            {
                yield return new SettingChange(module, setting.Name, other);
            }
        }
    }

    /// <summary>Each of the module's presets.</summary>
    public static IEnumerable<SettingChange> Presets(Component module) =>
        Preset
            .NamesFor(module.Choice.Entry)
            .Select(name => new SettingChange(module, "preset", ConfigNode.Of(name, module.Choice.Config.Origin)));

    /// <summary>The removal of each value that the config or the preset gives.</summary>
    public static IEnumerable<SettingChange> Removals(Component module) =>
        from declaration in module.Choice.Reflected.Configurable
        where declaration is not Setting && module.Choice.Values[declaration.Name] is not null
        select new SettingChange(module, declaration.Name, ConfigNode.Null(module.Choice.Config.Origin));

    /// <summary>The model with this change, or null if there is none.</summary>
    public Model? TryBuild(ConfigNode config, ModuleCatalog catalog) =>
        Model.TryBuild(config.Set(Module.Choice.PathOf(Key), Value), catalog);

    public override string ToString() => $"\"{Key}\": {Value} in '{Module.Name}'";
}
