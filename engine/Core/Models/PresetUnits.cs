namespace CouplingEngine.Core.Models;

/// <summary>
/// Keeps a preset's numbers true to their units. A setting such as a price year is part of some units, so a config that
/// changes it would put a new label on the old numbers.
/// </summary>
internal static class PresetUnits
{
    /// <summary>Takes each ratio of price levels from the run's conversions, and warns of any other number that is left stale.</summary>
    public static void Reconcile(ModuleChoice module, ReflectedModule reflected, UnitConversions conversions)
    {
        Declaration[] templated =
        [
            .. reflected.Configurable.Where(declaration => declaration.UnitText().Contains('{')),
        ];
        List<Declaration> inherited = [.. templated.Where(declaration => module.Config[declaration.Name] is null)];
        foreach (Parameter parameter in inherited.OfType<Parameter>().ToList())
        {
            if (conversions.PriceRatio(reflected.Fill(parameter.Unit)) is { } ratio)
            {
                parameter.Values = [ratio];
                inherited.Remove(parameter);
            }
        }

        foreach (
            Setting setting in reflected
                .Configurable.OfType<Setting>()
                .Where(setting => module.Config[setting.Name] is not null)
        )
        {
            string? before = module.Preset?.Values[setting.Name]?.ToString().Trim('"');
            Declaration[] stale = [.. inherited.Where(declaration => IsStale(declaration, setting))];
            if (before != setting.DefaultText() && stale.Length > 0)
            {
                setting.Warn(Describe(setting, stale, reflected));
            }
        }

        bool IsStale(Declaration declaration, Setting setting) =>
            declaration.UnitText().Contains($"{{{setting.Name}}}")
            && (
                module.Values[declaration.Name] is not null
                || UnitConversions.IsPriceRatio(reflected.Fill(declaration.UnitText()))
            );
    }

    private static string Describe(Setting setting, Declaration[] stale, ReflectedModule reflected)
    {
        string labels = string.Join(
            ", ",
            stale.Select(declaration => $"{declaration.Name} ({reflected.Fill(declaration.UnitText())})")
        );
        string? ratio = stale
            .Select(declaration => reflected.Fill(declaration.UnitText()))
            .FirstOrDefault(UnitConversions.IsPriceRatio);
        string remedy =
            ratio is not null && stale.Length == 1
                ? $$"""State the ratio, as in "conversions": { "{{ratio}}": 1.1 } with your value."""
                : $"State those too, or keep the preset's '{setting.Name}' and convert results under \"outputs\".";
        return $"it changes the unit and not the number of {labels}, so results are mislabelled. {remedy}";
    }
}
