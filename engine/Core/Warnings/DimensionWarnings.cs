using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds what a config states under <c>dimensions</c> to no effect, or with a part of the world lost.
/// </summary>
internal static class DimensionWarnings
{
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

        foreach (string column in table.Columns)
        {
            if (CheckColumn(model, table, column) is { } warning)
            {
                yield return warning;
            }
        }
    }

    private static RunWarning? CheckColumn(Model model, DimensionTable table, string column)
    {
        string dimension = table.Dimension;
        string place = $"'{column}' in {DimensionTable.Key}.{dimension}";
        Component[] takers = [.. model.Components.Where(component => KeysOf(component, dimension).Contains(column))];
        if (takers.Any(component => component.Uses(component.FindConfigurable(column)!)))
        {
            return table.LabelsWithEmptyCell(column) is [_, ..] labels ? EmptyCellWarning(place, labels) : null;
        }

        if (takers.Length > 0)
        {
            string reason =
                $"{takers[0].Choice.Entry.Name} does not use it beside its other values. Remove the column.";
            return UnusedKeys.NoEffectWarning(place, reason);
        }

        // A column of texts may well hold names or sources.
        if (!table.Labels.Labels.Any(label => table.Cell(label, column) is { IsText: false, IsList: false }))
        {
            return null;
        }

        var keys = model.Components.SelectMany(component => KeysOf(component, dimension)).Except(table.Columns);
        string suggestion = Suggestion.For(column, keys);
        return UnusedKeys.NoEffectWarning(place, $"no module has such a key for each {dimension}. {suggestion}");
    }

    private static IEnumerable<string> KeysOf(Component component, string dimension) =>
        from declaration in component.Choice.Reflected.Configurable
        where declaration.Family?.Dimension.Name == dimension
        select declaration.Name;

    private static RunWarning EmptyCellWarning(string place, string[] labels) =>
        new(
            $"empty: {place}",
            $"{place} is empty for {MessageText.Labels(labels)}, where the preset's value or the default "
                + "holds. Fill it in, and check that no cell is missing earlier in the row, which would shift the rest."
        );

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
                    $"The run has no {dimension} {MessageText.Labels(leftOut)}, and yet "
                        + $"'{component.Name}' takes values for the others from its preset, so a part of the world is "
                        + "missing. Add these labels, or give all values for your own."
                );
            }
        }
    }
}
