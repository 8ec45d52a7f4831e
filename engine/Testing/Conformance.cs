using System.Reflection;
using Module = CouplingEngine.Contracts.Module;

namespace CouplingEngine.Testing;

/// <summary>A module failed a check. The message lists each failure with its remedy.</summary>
/// <param name="message">The failures, one to a line.</param>
public sealed class ConformanceException(string message) : Exception(message);

/// <summary>The checks of <c>couple plugin check</c>, for any test framework.</summary>
public static class Conformance
{
    /// <summary>Checks every module of a plugin.</summary>
    /// <param name="plugin">A plugin's folder or package.</param>
    /// <param name="config">
    /// A config whose first case supplies the settings and inputs of those modules that it uses. Others run alone, on
    /// typical inputs.
    /// </param>
    /// <exception cref="ConformanceException">A check failed.</exception>
    public static void Verify(string plugin, string? config = null) => ThrowIfAnyFailed(Examine(plugin, config));

    /// <summary>Checks one module, with the presets beside its assembly.</summary>
    /// <typeparam name="TModule">A class with a <see cref="ModuleAttribute"/>.</typeparam>
    /// <param name="config">
    /// A config whose first case uses the module. Without one it runs alone, on typical inputs.
    /// </param>
    /// <exception cref="ConformanceException">A check failed.</exception>
    public static void Verify<TModule>(string? config = null)
        where TModule : Module, new()
    {
        Type type = typeof(TModule);
        ModuleAttribute? attribute = type.GetCustomAttribute<ModuleAttribute>();
        if (attribute is null)
        {
            throw new ConformanceException(
                $"{type.Name} has no name. Mark it with [Module(\"family.model\", \"What it is.\")]."
            );
        }

        Plugin plugin = PluginOf(type.Assembly);
        var module = new ModuleEntry(attribute.Name, attribute.Description, attribute.Preset, plugin, () =>
            new TModule()
        );
        ThrowIfAnyFailed(Examine([module], config));
    }

    /// <summary>
    /// Gives the result of each check as it is made. A module's checks end at the first failure, on which later ones
    /// would stumble too.
    /// </summary>
    /// <param name="plugin">A plugin's folder or package.</param>
    /// <param name="config">As for <see cref="Verify(string, string?)"/>.</param>
    /// <param name="cancellation">Ends the checks.</param>
    /// <exception cref="InputException">The plugin or the config cannot be read.</exception>
    public static IEnumerable<Finding> Examine(
        string plugin,
        string? config = null,
        CancellationToken cancellation = default
    )
    {
        using var source = new PluginSource(plugin);
        foreach (Finding finding in Examine(source.Modules, config, cancellation))
        {
            yield return finding;
        }
    }

    private static IEnumerable<Finding> Examine(
        IReadOnlyList<ModuleEntry> modules,
        string? configPath,
        CancellationToken cancellation = default
    )
    {
        ConfigNode? config = configPath is null ? null : FirstCaseOf(configPath);
        if (config is not null && modules.All(module => TestModel.NameIn(config, module) is null))
        {
            throw config.Error($"this config uses no module of {modules[0].Plugin.Name}. Name one that does, or none.");
        }

        // The modules that are checked stand in for any installed ones of their names.
        HashSet<string> names = [.. modules.Select(module => module.Name)];
        IEnumerable<ModuleEntry> others = ModuleCatalog.Discover().Modules.Where(other => !names.Contains(other.Name));
        var catalog = new ModuleCatalog([.. others, .. modules], []);

        var monitor = new ProgressMonitor(Progress: null, cancellation);
        return modules.SelectMany(module => new ModuleChecker(module, catalog, config, monitor).CheckAll());
    }

    private static ConfigNode FirstCaseOf(string configPath) =>
        ConfigFile.Load(configPath, new FileSource(), [], []).ResolveCases().First().Config;

    private static Plugin PluginOf(Assembly assembly)
    {
        AssemblyName name = assembly.GetName();
        return new Plugin(name.Name!, name.Version!.ToString(3), Path.GetDirectoryName(assembly.Location)!);
    }

    private static void ThrowIfAnyFailed(IEnumerable<Finding> findings)
    {
        Finding[] failures = [.. findings.Where(finding => finding.Problem is not null)];
        if (failures.Length > 0)
        {
            throw new ConformanceException(string.Join<Finding>(Environment.NewLine, failures));
        }
    }
}
