using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Another value for one key of a module. The engine tries such changes, so that its advice is known to work.
/// </summary>
internal sealed record SettingChange(Component Component, string Key, ConfigNode Value)
{
    /// <summary>Every change of one boolean or enum setting to another of its values.</summary>
    public static IEnumerable<SettingChange> Switches(Component module)
    {
        Origin origin = module.Choice.Config.Origin;
        foreach (Setting setting in module.Declarations.OfType<Setting>())
        {
            foreach (ConfigNode value in OtherValuesOf(setting, origin))
            {
                yield return new SettingChange(module, setting.Name, value);
            }
        }
    }

    /// <summary>The choice of each of the module's presets.</summary>
    public static IEnumerable<SettingChange> Presets(Component module)
    {
        Origin origin = module.Choice.Config.Origin;
        IEnumerable<string> names = Preset.NamesFor(module.Choice.Entry);
        return names.Select(name => new SettingChange(module, "preset", ConfigNode.Of(name, origin)));
    }

    /// <summary>The removal of each value that the config or the preset gives, except those of settings.</summary>
    public static IEnumerable<SettingChange> Removals(Component module)
    {
        ModuleChoice choice = module.Choice;
        foreach (Declaration declaration in choice.Reflected.Configurable)
        {
            if (declaration is not Setting && choice.Values[declaration.Name] is not null)
            {
                yield return new SettingChange(module, declaration.Name, ConfigNode.Null(choice.Config.Origin));
            }
        }
    }

    /// <summary>The model with this change, or null if it cannot be built.</summary>
    public Model? TryBuild(ConfigNode config, ModuleCatalog catalog)
    {
        ConfigNode changed = config.Set(Component.Choice.PathOf(Key), Value);
        return Model.TryBuild(changed, catalog);
    }

    public override string ToString() => $"\"{Key}\": {Value} in '{Component.Name}'";

    private static IEnumerable<ConfigNode> OtherValuesOf(Setting setting, Origin origin)
    {
        if (setting.BoxedValue is bool flag)
        {
            return [ConfigNode.Of(!flag, origin)];
        }

        if (setting.BoxedValue is Enum chosen)
        {
            IEnumerable<string> otherNames = Enum.GetNames(setting.Type).Where(name => name != chosen.ToString());
            return otherNames.Select(name => ConfigNode.Of(Binder.KeyOf(name), origin));
        }

        return [];
    }
}
