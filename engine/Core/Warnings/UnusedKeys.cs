using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Keys that a config states and its model is known, without a run, not to use.</summary>
internal sealed class UnusedKeys(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>All findings that a path has no effect share this cause, whichever way they were found.</summary>
    public static RunWarning Warning(string path, string reason) =>
        new($"no effect: {path}", $"{path} has no effect: {reason}");

    public IEnumerable<RunWarning> Find() =>
        [
            .. model.Components.SelectMany(OfModule),
            .. model.Components.SelectMany(UnknownNulls),
            .. model.Components.SelectMany(PoliciesOffTheClock),
            .. OfTime(),
        ];

    private static IEnumerable<RunWarning> PoliciesOffTheClock(Component module) =>
        from policy in module.Choice.StatedDeclarations
        where LapsingPolicies.PathOf(policy) is { } path && !module.Clock.YearsOfPeriods().Any(path.Covers)
        select Warning(
            module.Choice.PathOf(policy.Name),
            $"no period begins in its years, as the module runs from {module.Clock}. Give values for such years."
        );

    private static IEnumerable<RunWarning> UnknownNulls(Component module)
    {
        string[] known =
        [
            .. module.Choice.Reflected.Configurable.Select(declaration => declaration.Name),
            .. ModuleChoice.CommonKeys,
        ];
        return module
            .Choice.Config.AllMembers.Keys.Except(known)
            .Select(key =>
                Warning(
                    module.Choice.PathOf(key),
                    $"{module.Choice.Entry.Name} has no such key. {Suggestion.For(key, known)}"
                )
            );
    }

    private IEnumerable<RunWarning> OfModule(Component module)
    {
        foreach (Declaration unused in module.Choice.StatedDeclarations.Where(declaration => !module.Uses(declaration)))
        {
            SettingChange? cure = SettingChange
                .Removals(module)
                .Concat(SettingChange.Switches(module))
                .FirstOrDefault(change => change.Key != unused.Name && IsUsedAfter(change, unused.Name));
            string remedy = cure is null ? "Remove it." : $"Remove it, or set {cure} for it to count.";
            yield return Warning(
                module.Choice.PathOf(unused.Name),
                $"{module.Choice.Entry.Name} does not use it beside its other values. {remedy}"
            );
        }
    }

    private bool IsUsedAfter(SettingChange change, string key) =>
        change.TryBuild(config, catalog)?.ComponentNamed(change.Component.Name) is { } module
        && module.Uses(module.FindConfigurable(key)!);

    private IEnumerable<RunWarning> OfTime()
    {
        foreach (var (key, value) in config["time"]?.Members ?? [])
        {
            Component[] keepingOwn = [.. model.Components.Where(module => KeepsOwn(module, key, value.WholeNumber))];
            // The first module is usually the economy, whose periods the results are known by.
            bool leaderKeepsPreset =
                keepingOwn.Contains(model.Components[0]) && model.Components[0].Choice.Config[key] is null;
            if (keepingOwn.Length == model.Components.Count)
            {
                yield return Warning(
                    $"time.{key}",
                    $"every module has its own '{key}'. {TimeRemedy(keepingOwn[0], key, value)}"
                );
            }
            else if (leaderKeepsPreset)
            {
                string names = string.Join(", ", keepingOwn.Select(module => $"'{module.Name}'"));
                yield return new RunWarning(
                    $"no effect: time.{key}",
                    $"time.{key} has no effect on {names}, where the module's own '{key}' holds. {TimeRemedy(keepingOwn[0], key, value)}"
                );
            }
        }
    }

    private string TimeRemedy(Component module, string key, ConfigNode value) =>
        new SettingChange(module, key, value).TryBuild(config, catalog) is null
            ? $"Remove it: the values of '{module.Name}' do not fit another '{key}'."
            : $"Set {module.Choice.PathOf(key)} and its like instead.";

    private static bool KeepsOwn(Component module, string key, int wanted) =>
        key == "step" ? module.Clock.Step != wanted : module.Choice.Config[key] is { } own && own.WholeNumber != wanted;
}
