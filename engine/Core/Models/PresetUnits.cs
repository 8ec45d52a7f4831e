namespace CouplingEngine.Core.Models;

/// <summary>
/// Keeps a preset's numbers true to their units. A setting such as a price year is part of some units, so a config that
/// changes it would put a new label on the old numbers.
/// </summary>
internal static class PresetUnits
{
    /// <summary>
    /// Takes each ratio of price levels from the run's conversions, and warns of any other number that is left stale.
    /// </summary>
    public static void Reconcile(ModuleChoice module, ReflectedModule reflected, UnitConversions conversions)
    {
        List<Declaration> atRisk = [];
        foreach (Declaration declaration in reflected.Configurable)
        {
            bool unitNamesSetting = declaration.UnitText().Contains('{');
            bool isStated = module.Config[declaration.Name] is not null;
            if (unitNamesSetting && !isStated && !TrySetPriceRatio(declaration, reflected, conversions))
            {
                atRisk.Add(declaration);
            }
        }

        foreach (Setting setting in reflected.Configurable.OfType<Setting>())
        {
            if (!IsChangedFromPreset(setting, module))
            {
                continue;
            }

            Declaration[] stale = [.. atRisk.Where(declaration => IsStale(declaration, setting, module, reflected))];
            if (stale.Length > 0)
            {
                setting.Warn(DescribeStaleNumbers(setting, stale, reflected));
            }
        }
    }

    private static bool TrySetPriceRatio(
        Declaration declaration,
        ReflectedModule reflected,
        UnitConversions conversions
    )
    {
        if (declaration is not Parameter parameter)
        {
            return false;
        }

        if (conversions.PriceRatio(reflected.FilledUnit(parameter)) is not { } ratio)
        {
            return false;
        }

        parameter.Values = [ratio];
        return true;
    }

    private static bool IsChangedFromPreset(Setting setting, ModuleChoice module)
    {
        if (module.Config[setting.Name] is null)
        {
            return false;
        }

        string? presetText = module.Preset?.Values[setting.Name]?.ToString().Trim('"');
        return presetText != setting.DefaultText();
    }

    /// <summary>Whether a change of the setting gives a new unit to a number that was meant for the old one.</summary>
    private static bool IsStale(
        Declaration declaration,
        Setting setting,
        ModuleChoice module,
        ReflectedModule reflected
    )
    {
        if (!declaration.UnitText().Contains(ReflectedModule.PlaceholderOf(setting)))
        {
            return false;
        }

        bool hasInheritedValue = module.Values[declaration.Name] is not null;
        return hasInheritedValue || UnitConversions.IsPriceRatio(reflected.FilledUnit(declaration));
    }

    private static string DescribeStaleNumbers(Setting setting, Declaration[] stale, ReflectedModule reflected)
    {
        var labels = stale.Select(declaration => $"{declaration.Name} ({reflected.FilledUnit(declaration)})");
        string list = string.Join(", ", labels);

        string firstUnit = reflected.FilledUnit(stale[0]);
        bool isOnePriceRatio = stale.Length == 1 && UnitConversions.IsPriceRatio(firstUnit);
        string remedy = isOnePriceRatio
            ? $$"""State the ratio, as in "conversions": { "{{firstUnit}}": 1.1 } with your value."""
            : $"State those too, or keep the preset's '{setting.Name}' and convert results under \"outputs\".";
        return $"it changes the unit and not the number of {list}, so results are mislabeled. {remedy}";
    }
}
