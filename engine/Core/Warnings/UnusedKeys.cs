using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Finds keys that a config states and that its model is known, without a run, not to use.</summary>
internal sealed class UnusedKeys(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>All findings that a path has no effect share this cause, whichever way they were found.</summary>
    public static RunWarning NoEffectWarning(string path, string reason) =>
        new($"no effect: {path}", $"{path} has no effect: {reason}");

    public IEnumerable<RunWarning> Find() =>
        [
            .. model.Components.SelectMany(FindUnreadKeys),
            .. model.Components.SelectMany(FindUnknownNullKeys),
            .. model.Components.SelectMany(FindPoliciesOutsideClock),
            .. FindOverriddenTimeKeys(),
        ];

    private IEnumerable<RunWarning> FindUnreadKeys(Component component)
    {
        ModuleChoice choice = component.Choice;
        IEnumerable<SettingChange> changes = SettingChange
            .Removals(component)
            .Concat(SettingChange.Switches(component));
        Trial[]? trials = null;
        foreach (Declaration unread in choice.StatedDeclarations.Where(declaration => !component.Uses(declaration)))
        {
            trials ??= [.. changes.Select(change => new Trial(change, config, catalog))];
            SettingChange? fix = Array.Find(trials, trial => trial.BringsIntoUse(unread.Name))?.Change;
            string remedy = fix is null ? "Remove it." : $"Remove it, or set {fix} for it to count.";
            yield return NoEffectWarning(
                choice.PathOf(unread.Name),
                $"{choice.Entry.Name} does not use it beside its other values. {remedy}"
            );
        }
    }

    /// <summary>An unknown key with a value is an error, so only those that are set to null come this far.</summary>
    private static IEnumerable<RunWarning> FindUnknownNullKeys(Component component)
    {
        ModuleChoice choice = component.Choice;
        IEnumerable<string> ownKeys = choice.Reflected.Configurable.Select(declaration => declaration.Name);
        string[] known = [.. ownKeys, .. ModuleChoice.CommonKeys, DimensionTable.Key, .. FormulaEntry.OwnKeys];
        foreach (string key in choice.Config.AllMembers.Keys.Except(known))
        {
            string suggestion = Suggestion.For(key, known);
            yield return NoEffectWarning(choice.PathOf(key), $"{choice.Entry.Name} has no such key. {suggestion}");
        }
    }

    private static IEnumerable<RunWarning> FindPoliciesOutsideClock(Component component)
    {
        Clock clock = component.Clock;
        foreach (Declaration policy in component.Choice.StatedDeclarations)
        {
            bool IsOutside(TimeSeries? values) => values is not null && !clock.YearsOfPeriods().Any(values.Covers);
            if (policy.Elements().Select(LapsingPolicies.StatedValuesOf).Any(IsOutside))
            {
                yield return NoEffectWarning(
                    component.Choice.PathOf(policy.Name),
                    $"no period begins in its years, as the module runs from {clock}. Give values for such years."
                );
            }
        }
    }

    /// <summary>Keys of <c>time</c> that give way to the modules' own start, end or step.</summary>
    private IEnumerable<RunWarning> FindOverriddenTimeKeys()
    {
        // A formula follows what it reads.
        Component[] modules = [.. model.Components.Where(component => component.Formula is null)];
        if (modules.Length == 0)
        {
            yield break;
        }

        foreach (var (key, value) in config["time"]?.Members ?? [])
        {
            Component[] unaffected = [.. modules.Where(component => KeepsOwnValue(component, key, value))];

            // The first module is usually the economy, whose periods the results are known by.
            Component first = modules[0];
            bool firstKeepsPreset = unaffected.Contains(first) && first.Choice.Config[key] is null;
            if (unaffected.Length == modules.Length)
            {
                string remedy = TimeRemedy(first, key, value);
                yield return NoEffectWarning($"time.{key}", $"every module has its own '{key}'. {remedy}");
            }
            else if (firstKeepsPreset)
            {
                string names = string.Join(", ", unaffected.Select(component => $"'{component.Name}'"));
                string remedy = TimeRemedy(first, key, value);
                yield return new RunWarning(
                    $"no effect: time.{key}",
                    $"time.{key} has no effect on {names}, where the module's own '{key}' holds. {remedy}"
                );
            }
        }
    }

    private static bool KeepsOwnValue(Component component, string key, ConfigNode timeValue)
    {
        int wanted = timeValue.WholeNumber;
        if (key == "step")
        {
            return component.Clock.Step != wanted;
        }

        ConfigNode? ownValue = component.Choice.Config[key];
        return ownValue is not null && ownValue.WholeNumber != wanted;
    }

    private string TimeRemedy(Component component, string key, ConfigNode value)
    {
        Model? changed = new SettingChange(component, key, value).TryBuild(config, catalog);
        if (changed is null)
        {
            return $"Remove it: the values of '{component.Name}' do not fit another '{key}'.";
        }

        return $"Set {component.Choice.PathOf(key)} and its like instead.";
    }

    /// <summary>A change whose model is built at most once, however many unread keys it is tried for.</summary>
    private sealed class Trial(SettingChange change, ConfigNode config, ModuleCatalog catalog)
    {
        private readonly Lazy<Component?> _changed = new(() =>
            change.TryBuild(config, catalog)?.ComponentNamed(change.Component.Name)
        );

        public SettingChange Change => change;

        /// <summary>Whether this is a change of another key, after which the component would read this one.</summary>
        public bool BringsIntoUse(string key)
        {
            if (change.Key == key)
            {
                return false;
            }

            Component? changed = _changed.Value;
            return changed is not null && changed.Uses(changed.FindConfigurable(key)!);
        }
    }
}
