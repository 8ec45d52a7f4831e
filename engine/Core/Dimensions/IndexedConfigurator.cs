using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Dimensions;

/// <summary>Creates the elements of one instance of a module, and finds the config's value for each.</summary>
internal sealed class IndexedConfigurator(ModuleChoice module, ModelDimensions dimensions)
{
    private readonly Dictionary<Indexed, ValuesByLabel> _values = [];

    /// <summary>Whether any element took a value that the preset has for that very label.</summary>
    public bool UsesLabelsOfPreset => _values.Values.Any(values => values.UsesLabelsOfPreset);

    public void Expand(ReflectedModule instance) =>
        instance.Expand(dimension => dimensions.LabelsOf(module, dimension.Name).Labels);

    /// <summary>The value for an element, or for a declaration that is not indexed; null if there is none.</summary>
    public ConfigNode? ValueOf(Declaration declaration)
    {
        if (declaration.Family is { } family)
        {
            return ValuesOf(family).For(declaration.Label!);
        }

        ConfigNode? value = module.Values[declaration.Name];
        if (declaration is not Setting && value is not null && FindDimensionOf(value) is { } dimension)
        {
            throw value.Error(
                $"'{declaration.Name}' is the same for every {dimension} in {module.Entry.Name}. "
                    + "Give one value, without a label."
            );
        }

        return value;
    }

    /// <summary>Such as " for the region North, South"; empty unless the declaration is an element.</summary>
    public string DescribeLabelsWithoutValue(Declaration declaration)
    {
        if (declaration.Family is not { } family)
        {
            return "";
        }

        string[] labels = [.. family.Labels.Where(label => ValuesOf(family).For(label) is null)];
        return $" for the {family.Dimension.Name} {MessageText.Labels(labels)}";
    }

    /// <summary>A sentence after a space about a table's column that may be meant for an element; else empty.</summary>
    public string DescribeMisspelledColumn(Declaration declaration)
    {
        IEnumerable<string> keys = module.Reflected.Configurable.Select(key => key.Name);
        foreach (
            DimensionTable table in dimensions.Stated.Where(table =>
                table.Dimension == declaration.Family?.Dimension.Name
            )
        )
        {
            if (Suggestion.Nearest(declaration.BaseName(), table.Columns.Except(keys)) is { } column)
            {
                return $" Is the column '{column}' of {table.Source.Origin.Source} meant?";
            }
        }

        return "";
    }

    private ValuesByLabel ValuesOf(Indexed family)
    {
        if (!_values.TryGetValue(family, out ValuesByLabel? values))
        {
            LabelSet labels = dimensions.LabelsOf(module, family.Dimension.Name);
            values = new ValuesByLabel(module, family.Name, labels, dimensions);
            _values.Add(family, values);
        }

        return values;
    }

    /// <summary>The dimension by whose labels a value is stated, if any.</summary>
    private string? FindDimensionOf(ConfigNode value)
    {
        if (ValuesByLabel.IsComplete(value))
        {
            return value[ValuesByLabel.ByKey]!.Text;
        }

        IEnumerable<string> keys = value.IsObject ? value.Keys : [];
        return dimensions.All.FirstOrDefault(labels => keys.Any(labels.Contains))?.Dimension;
    }
}
