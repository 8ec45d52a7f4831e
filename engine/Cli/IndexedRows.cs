using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Dimensions;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

/// <summary>How <c>couple check</c> shows what is indexed: by family, however many labels there are.</summary>
internal static class IndexedRows
{
    private const int MaxLabelsOfDimension = 20;
    private const int MaxLabelsInKey = 3;

    /// <summary>A row for each set of labels, with the modules that have it.</summary>
    public static IEnumerable<string[]> Dimensions(IEnumerable<Component> components) =>
        from component in components
        from labels in component.Choice.Reflected.Families.Select(component.LabelsOf).Distinct()
        group component.Name by (
            labels.Dimension,
            labels.Labels.Count,
            Listed: MessageText.List([.. labels.Labels], MaxLabelsOfDimension)
        ) into modules
        select new[] { modules.Key.Dimension, $"{modules.Key.Count}", string.Join(", ", modules), modules.Key.Listed };

    /// <summary>For an element, its family's name with the dimension, as in <c>capital[region]</c>.</summary>
    public static string NameOf(Declaration declaration) =>
        new IndexedName(declaration.BaseName(), declaration.AsIndexed()?.Dimension.Name).ToString();

    /// <summary>Likewise for the source of an input; null if it has none.</summary>
    public static string? SourceOf(Connection connection)
    {
        var (reader, input, source, _) = connection;
        if (input.AsIndexed() is null || source?.Element is null)
        {
            return source?.FullName;
        }

        bool isOneForAll = reader.Choice.Values["connect"]?[input.BaseName()]?.Text.EndsWith(']') == true;
        return isOneForAll ? source.FullName : $"{source.FullBaseName}[{source.Element.Dimension}]";
    }

    /// <summary>The values of an indexed key, once for each place that gives some.</summary>
    public static IEnumerable<(string Name, string Text, string Origin)> Values(
        Component component,
        Declaration key,
        Model model
    )
    {
        var configurator = new IndexedConfigurator(component.Choice, model.Dimensions);
        Indexed family = key.AsIndexed()!;
        var values = family.Labels.Zip(key.Elements().Select(configurator.ValueOf), (label, node) =>
            new LabeledValue(label, node)
        );
        foreach (LabeledValue[] group in values.GroupBy(value => PlaceOf(value.Node)).Select(Enumerable.ToArray))
        {
            string labels =
                group.Length == family.Count
                    ? family.Dimension.Name
                    : MessageText.List([.. group.Select(value => value.Label)], MaxLabelsInKey);
            string name = $"{family.Name}[{labels}]";
            if (group[0].Node is { } first)
            {
                yield return (name, TextOf(group), (first.Origin with { Path = "" }).ToString());
            }
            else if (key.DefaultText() != "")
            {
                yield return (name, key.DefaultText(), "default");
            }
        }
    }

    /// <summary>A case's changes count as a place of their own, although they share the config's file.</summary>
    private static (string? Source, bool IsOfCase) PlaceOf(ConfigNode? value) =>
        (value?.Origin.Source, value?.Origin.Path.StartsWith("cases", StringComparison.Ordinal) == true);

    private static string TextOf(LabeledValue[] values)
    {
        string[] distinct = [.. values.Select(value => $"{value.Node}").Distinct()];
        return distinct is [var common]
            ? common
            : string.Join(", ", values.Select(value => $"{value.Label} {value.Node}"));
    }

    private sealed record LabeledValue(string Label, ConfigNode? Node);
}
