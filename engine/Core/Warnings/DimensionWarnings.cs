using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Finds what a config states under <c>dimensions</c> to no effect, or with a part of the world lost.</summary>
internal static class DimensionWarnings
{
    private const int MaxListedLabels = 12;

    public static IEnumerable<RunWarning> Find(Model model) =>
        [
            .. model.Dimensions.Stated.SelectMany(table => FindUnused(model, table)),
            .. model.Components.Where(component => component.UsesLabelsOfPreset).SelectMany(FindLabelsLeftOut),
        ];

    private static IEnumerable<RunWarning> FindUnused(Model model, DimensionTable table)
    {
        string dimension = table.Dimension;
        string path = $"{DimensionTable.Key}.{dimension}";
        Indexed[] families = [.. model.Components.SelectMany(component => component.Choice.Reflected.Families)];
        bool isInMembership = model.Dimensions.Memberships.Any(membership =>
            membership.Members == dimension || membership.Groups == dimension
        );
        if (!isInMembership && !families.Any(family => family.Dimension.Name == dimension))
        {
            string suggestion = Suggestion.For(dimension, families.Select(family => family.Dimension.Name));
            yield return UnusedKeys.NoEffectWarning(path, $"no module has this dimension. {suggestion}");
            yield break;
        }

        // A column of texts may well hold names or sources.
        string[] keys = [.. model.Components.SelectMany(component => KeysUsedBy(component, dimension))];
        bool HoldsValues(string column) =>
            table.Labels.Labels.Any(label => table.Cell(label, column) is { IsText: false, IsList: false });
        foreach (string column in table.Columns.Except(keys).Where(HoldsValues))
        {
            yield return UnusedKeys.NoEffectWarning(
                $"'{column}' in {path}",
                $"no module uses a value of that name for each {dimension}. {Suggestion.For(column, keys)}"
            );
        }
    }

    private static IEnumerable<string> KeysUsedBy(Component component, string dimension) =>
        from declaration in component.Choice.Reflected.Configurable
        where declaration.Family?.Dimension.Name == dimension && component.Uses(declaration)
        select declaration.Name;

    /// <summary>A preset's values for some regions, without those for the others, are no longer the world's.</summary>
    private static IEnumerable<RunWarning> FindLabelsLeftOut(Component component)
    {
        foreach (Indexed family in component.Choice.Reflected.Families.DistinctBy(family => family.Dimension))
        {
            string dimension = family.Dimension.Name;
            DimensionTable? ofPreset = component.Choice.PresetTables.FirstOrDefault(table =>
                table.Dimension == dimension
            );
            string[] leftOut = [.. (ofPreset?.Labels.Labels ?? []).Except(family.Labels)];
            if (leftOut.Length > 0)
            {
                yield return new RunWarning(
                    $"labels left out: {dimension}",
                    $"The run has no {dimension} {MessageText.List(leftOut, MaxListedLabels)}, and yet "
                        + $"'{component.Name}' takes values for the others from its preset, so a part of the world is "
                        + "missing. Add these labels, or give all values for your own."
                );
            }
        }
    }
}
