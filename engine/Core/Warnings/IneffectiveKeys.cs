using System.Collections;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds stated keys that a module reads, and that still change no result: a bound that is never reached, a
/// coefficient of a term that is zero. Each is found by running the model without it.
/// </summary>
internal sealed class IneffectiveKeys(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>A model of more values than this takes most of a second to build and replay.</summary>
    private const int LargeModelSlots = 200_000;

    /// <summary>
    /// Finds nothing unless the rows are one run of the model, which they are not after a fit or an inversion.
    /// </summary>
    public IEnumerable<RunWarning> Find(IEnumerable<ResultRow> rows, ProgressMonitor monitor)
    {
        List<StatedKey> candidates = FindCandidates();
        if (candidates.Count == 0)
        {
            yield break;
        }

        Dictionary<ResultKey, double> result = IndexByVariableAndYear(rows);
        if (LacksElements(result) || Reproduce(result, monitor) is not { } withAllKeys)
        {
            yield break;
        }

        foreach (StatedKey key in candidates)
        {
            if (
                model.InitialValues.Length > LargeModelSlots
                && !withAllKeys.FollowsDecisions
                && MovesItsModule(key, monitor)
            )
            {
                continue;
            }

            Model? reduced = TryBuildWithout(key);
            if (reduced is null || HasSameValueIn(reduced, key))
            {
                continue;
            }

            Replay? withoutKey = Replay.TryRun(reduced, result, withAllKeys.FollowsDecisions, monitor);
            if (withoutKey is not null && withoutKey.AgreesWith(withAllKeys))
            {
                yield return UnusedKeys.NoEffectWarning(
                    key.Component.Choice.PathOf(key.Declaration.Name),
                    "this run gives the same results without it. Remove it, or check the keys that it works with."
                );
            }
        }
    }

    private List<StatedKey> FindCandidates()
    {
        List<StatedKey> candidates = [];
        foreach (Component component in model.Components.Where(component => !component.IsPlain))
        {
            foreach (Declaration declaration in component.Choice.StatedDeclarations)
            {
                if (component.Uses(declaration) && IsWorthTesting(component.Choice, declaration))
                {
                    candidates.Add(new StatedKey(component, declaration));
                }
            }
        }

        return candidates;
    }

    /// <summary>False for a value that repeats the preset's, and for one that the module cannot do without.</summary>
    private static bool IsWorthTesting(ModuleChoice choice, Declaration declaration)
    {
        if (choice.Preset?.Values[declaration.Name] is { } presetValue)
        {
            ConfigNode statedValue = choice.Config[declaration.Name]!;
            return presetValue.ToString() != statedValue.ToString();
        }

        // A table may give what an indexed key does not.
        return declaration.Family is not null || !IsRequired(declaration);
    }

    private static bool IsRequired(Declaration declaration) =>
        declaration switch
        {
            Setting setting => setting.Required,
            Parameter parameter => parameter.Default is null && !parameter.Optional,
            Series series => series.Default is null && !series.Optional,
            _ => false,
        };

    private static Dictionary<ResultKey, double> IndexByVariableAndYear(IEnumerable<ResultRow> rows)
    {
        Dictionary<ResultKey, double> values = [];
        foreach (ResultRow row in rows.Where(row => row.Subcase is null))
        {
            values.TryAdd(new ResultKey(row.Variable, row.Year), row.Value);
        }

        return values;
    }

    /// <summary>
    /// A replay that gives the result again: with the modules' own guesses for the controls, or else with the study's
    /// decisions. Null if neither does.
    /// </summary>
    private Replay? Reproduce(Dictionary<ResultKey, double> result, ProgressMonitor monitor)
    {
        return TryReplay(followsDecisions: false) ?? TryReplay(followsDecisions: true);

        Replay? TryReplay(bool followsDecisions)
        {
            Replay? replay = Replay.TryRun(model, result, followsDecisions, monitor);
            return replay is not null && replay.Reproduces(result) ? replay : null;
        }
    }

    /// <summary>A study may leave out the paths of many labels. No replay would then match its result.</summary>
    private bool LacksElements(Dictionary<ResultKey, double> result)
    {
        HashSet<string> variables = [.. result.Keys.Select(key => key.Variable)];
        return model.Quantities.Any(quantity =>
            quantity is { Element: not null, Port: not (null or Constraint), Kind: not QuantityKind.Field }
            && !variables.Contains(model.LabelOf(quantity))
            && model.PeriodsOf(quantity).Any()
        );
    }

    /// <summary>A quick sign of an effect: a slight change of a parameter changes what its own module gives.</summary>
    private bool MovesItsModule(StatedKey key, ProgressMonitor monitor)
    {
        ParameterRef[] numbers = [.. ParameterRef.All(model).Where(number => number.Declaration == key.Declaration)];
        if (numbers.Length == 0 || model.HasPlainModules)
        {
            return false;
        }

        IEnumerable<int> outputs = model.SlotsOf(model.Quantities.Where(quantity => quantity.Owner == key.Component));
        using var run = new ForwardRun(new Plan(model, numbers.Select(number => number.Independent), outputs), monitor);
        try
        {
            run.Evaluate([.. numbers.Select(number => number.Value)]);
            double[] stated = run.Targets();
            run.Evaluate([.. numbers.Select(number => (1 + 1e-6) * number.Value + 1e-9)]);
            return !stated.SequenceEqual(run.Targets());
        }
        catch (RunException)
        {
            return false;
        }
    }

    private Model? TryBuildWithout(StatedKey key)
    {
        ConfigNode entry = key.Component.Choice.Config.Without(key.Declaration.Name);
        return Model.TryBuild(config.Set($"modules.{key.Component.Name}", entry), catalog);
    }

    /// <summary>Whether the key only repeats the value that holds without it, which needs no warning.</summary>
    private static bool HasSameValueIn(Model reduced, StatedKey key)
    {
        Component counterpart = reduced.ComponentNamed(key.Component.Name)!;
        Declaration unstated = counterpart.FindConfigurable(key.Declaration.Name)!;
        IEnumerable<int> years = key.Component.Clock.YearsOfPeriods();
        return key
            .Declaration.Elements()
            .Zip(unstated.Elements())
            .All(pair => HaveSameValue(pair.First, pair.Second, years));
    }

    private static bool HaveSameValue(Declaration withKey, Declaration withoutKey, IEnumerable<int> years)
    {
        return (withKey, withoutKey) switch
        {
            (ParameterBase { IsSet: false }, ParameterBase fallback) => !fallback.IsSet,
            (Series { Given: null }, Series fallback) => fallback.Given is null,
            (ParameterBase stated, ParameterBase { Values: { } fallback }) => fallback.SequenceEqual(stated.Values!),
            (Series stated, Series { Given: not null } fallback) => years.All(year => stated[year] == fallback[year]),
            (Setting stated, Setting fallback) => StructuralComparisons.StructuralEqualityComparer.Equals(
                stated.BoxedValue,
                fallback.BoxedValue
            ),
            _ => false,
        };
    }

    /// <summary>A key that the config states for one component.</summary>
    private sealed record StatedKey(Component Component, Declaration Declaration);
}
