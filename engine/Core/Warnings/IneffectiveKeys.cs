using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Stated keys that a module reads, and that still change no result: a bound that is never reached, a coefficient of a
/// term that is zero. Each is found by running the model without it.
/// </summary>
internal sealed class IneffectiveKeys(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>Finds nothing unless the rows are one run of the model, as they are not after a fit or an inversion.</summary>
    public IEnumerable<RunWarning> Find(IEnumerable<ResultRow> rows, ProgressMonitor monitor)
    {
        (Component Module, Declaration Key)[] candidates =
        [
            .. from module in model.Components
            where !module.IsPlain
            from declaration in module.Choice.StatedDeclarations
            where module.Uses(declaration) && MayBeIdle(module, declaration)
            select (module, declaration),
        ];
        if (candidates.Length == 0)
        {
            yield break;
        }

        var result = rows.Where(row => row.Subcase is null)
            .DistinctBy(row => (row.Variable, row.Year))
            .ToDictionary(row => (row.Variable, row.Year), row => row.Value);
        Replay? asStated = ((bool[])[false, true])
            .Select(decides => Replay.Of(model, result, decides, monitor))
            .FirstOrDefault(replay => replay?.Reproduces(result) == true);
        foreach (var (module, key) in asStated is null ? [] : candidates)
        {
            Model? without = Model.TryBuild(
                config.Set($"modules.{module.Name}", module.Choice.Config.Without(key.Name)),
                catalog
            );
            if (
                without is null
                || HaveSameValue(key, without.ComponentNamed(module.Name)!.FindConfigurable(key.Name)!, module.Clock)
            )
            {
                continue;
            }

            if (Replay.Of(without, result, asStated!.Decides, monitor)?.AgreesWith(asStated) == true)
            {
                yield return UnusedKeys.Warning(
                    module.Choice.PathOf(key.Name),
                    "this run gives the same results without it. Remove it, or check the keys that it works with."
                );
            }
        }
    }

    /// <summary>False for a value that repeats the preset's, and for one that the module cannot do without.</summary>
    private static bool MayBeIdle(Component module, Declaration declaration)
    {
        if (module.Choice.Preset?.Values[declaration.Name] is { } ofPreset)
        {
            return ofPreset.ToString() != module.Choice.Config[declaration.Name]!.ToString();
        }

        return declaration
            is not (
                Setting { Required: true }
                or Parameter { Default: null, Optional: false }
                or Series { Default: null, Optional: false }
            );
    }

    private static bool HaveSameValue(Declaration stated, Declaration otherwise, Clock clock) =>
        (stated, otherwise) switch
        {
            (ParameterBase one, ParameterBase other) => other.Values?.SequenceEqual(one.Values!) == true,
            (Series one, Series { Given: not null } other) => clock
                .YearsOfPeriods()
                .All(year => one[year] == other[year]),
            (Setting one, Setting other) => Equals(one.BoxedValue, other.BoxedValue),
            _ => false,
        };
}
