using System.Reflection;
using Binder = CouplingEngine.Core.Config.Binder;
using Module = CouplingEngine.Contracts.Module;

namespace CouplingEngine.Testing;

/// <summary>What every study takes for granted about a module.</summary>
public enum Check
{
    /// <summary>Names, descriptions, units, defaults and presets are complete and readable.</summary>
    Metadata,

    /// <summary>Every declared output is written, and finite.</summary>
    Outputs,

    /// <summary>Of the runs A, B and A on one instance, each equals the same run on a new one.</summary>
    Repeat,

    /// <summary>A run that is saved and continued on another instance equals a whole one.</summary>
    Split,

    /// <summary>Runs side by side do not interfere.</summary>
    Parallel,

    /// <summary>The exact gradients of a generic module agree with finite differences.</summary>
    Gradients,

    /// <summary>The vector lanes of a generic module agree with plain runs.</summary>
    Lanes,
}

/// <summary>The result of one check on one module.</summary>
/// <param name="Module">The module's name.</param>
/// <param name="Check">What was checked.</param>
/// <param name="Problem">What is wrong and what to change; null if the check passed.</param>
public sealed record Finding(string Module, Check Check, string? Problem)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Module}, {Binder.KeyOf(Check.ToString())}: {Problem ?? "passed"}";
}

/// <summary>A module failed a check. The message lists each failure with its remedy.</summary>
/// <param name="message">The failures, one to a line.</param>
public sealed class ConformanceException(string message) : Exception(message);

/// <summary>The checks of <c>couple plugin check</c>, for any test framework.</summary>
public static class Conformance
{
    /// <summary>Checks every module of a plugin.</summary>
    /// <param name="plugin">A plugin's folder or package.</param>
    /// <param name="config">A config whose first case supplies the settings and inputs of those modules that it uses. Others run alone, on typical inputs.</param>
    /// <exception cref="ConformanceException">A check failed.</exception>
    public static void Verify(string plugin, string? config = null) => Require(Examine(plugin, config));

    /// <summary>Checks one module, with the presets beside its assembly.</summary>
    /// <typeparam name="TModule">A class with a <see cref="ModuleAttribute"/>.</typeparam>
    /// <param name="config">A config whose first case uses the module. Without one it runs alone, on typical inputs.</param>
    /// <exception cref="ConformanceException">A check failed.</exception>
    public static void Verify<TModule>(string? config = null)
        where TModule : Module, new()
    {
        Type type = typeof(TModule);
        ModuleAttribute offer = type.GetCustomAttribute<ModuleAttribute>()
            ?? throw new ConformanceException(
                $"{type.Name} has no name. Mark it with [Module(\"family.model\", \"What it is.\")]."
            );
        AssemblyName assembly = type.Assembly.GetName();
        var plugin = new Plugin(
            assembly.Name!,
            assembly.Version!.ToString(3),
            Path.GetDirectoryName(type.Assembly.Location)!
        );
        Require(
            Examine([new ModuleEntry(offer.Name, offer.Description, offer.Preset, plugin, () => new TModule())], config)
        );
    }

    /// <summary>Gives the result of each check as it is made. A module's checks end at the first failure, on which later ones would stumble too.</summary>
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
        ConfigNode? config = configPath is null
            ? null
            : ConfigFile.Load(configPath, new FileSource(), [], []).Scenarios().First().Config;
        if (config is not null && modules.All(module => TestModel.NameIn(config, module) is null))
        {
            throw config.Error($"this config uses no module of {modules[0].Plugin.Name}. Name one that does, or none.");
        }

        var catalog = new ModuleCatalog(
            [
                .. ModuleCatalog.Discover().Modules.Where(other => modules.All(module => module.Name != other.Name)),
                .. modules,
            ],
            []
        );
        return modules.SelectMany(module => Examine(module, catalog, config, new ProgressMonitor(null, cancellation)));
    }

    private static IEnumerable<Finding> Examine(
        ModuleEntry module,
        ModuleCatalog catalog,
        ConfigNode? config,
        ProgressMonitor monitor
    )
    {
        TestModel? trial = null;
        foreach (
            Check check in Enum.GetValues<Check>().Where(check => check < Check.Gradients || !trial!.Subject.IsPlain)
        )
        {
            string? problem;
            try
            {
                problem = check switch
                {
                    Check.Metadata => MetadataCheck.Problems(module) is { Count: > 0 } problems
                        ? string.Join(' ', problems)
                        : null,
                    Check.Outputs => RunChecks.Outputs(trial = TestModel.Of(module, catalog, config, monitor)),
                    Check.Repeat => RunChecks.Repeat(trial!),
                    Check.Split => RunChecks.Split(trial!),
                    Check.Parallel => RunChecks.Parallel(trial!),
                    Check.Gradients => NumberChecks.Gradients(trial!),
                    _ => NumberChecks.Lanes(trial!),
                };
            }
            catch (Exception error) when (error is InputException or RunException)
            {
                problem =
                    error.Message
                    + check switch
                    {
                        Check.Outputs when config is null =>
                            " It ran alone, on its defaults and typical inputs; to choose others, check it with a config that uses it.",
                        Check.Split => " Let Save and Restore carry everything that later periods need.",
                        _ => "",
                    };
            }

            yield return new Finding(module.Name, check, problem);
            if (problem is not null)
            {
                yield break;
            }
        }
    }

    private static void Require(IEnumerable<Finding> findings)
    {
        if (findings.Where(finding => finding.Problem is not null).ToList() is { Count: > 0 } failures)
        {
            throw new ConformanceException(string.Join(Environment.NewLine, failures));
        }
    }
}
