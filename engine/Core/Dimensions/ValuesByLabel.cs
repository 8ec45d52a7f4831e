using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Dimensions;

/// <summary>
/// Finds the value of each element of a module's indexed key. It comes from the module's own key, else from a column
/// of the config's tables, else from the scenario or the preset, else from a column of the preset's table.
/// </summary>
/// <remarks>
/// A value is one for all labels, or an object by label in which <c>*</c> stands for the rest, or complete data with
/// <c>by</c> and <c>values</c>, as a file gives them.
/// </remarks>
internal sealed class ValuesByLabel
{
    /// <summary>The key that names the dimension of complete data.</summary>
    public const string ByKey = "by";

    private readonly string _key;
    private readonly LabelSet _labels;
    private readonly ConfigNode? _stated;
    private readonly ConfigNode? _inherited;
    private readonly DimensionTable[] _statedTables;
    private readonly DimensionTable[] _presetTables;

    public ValuesByLabel(ModuleChoice module, string key, LabelSet labels, ModelDimensions dimensions)
    {
        _key = key;
        _labels = labels;
        _stated = module.Config.AllMembers.GetValueOrDefault(key);
        _inherited = _stated is null ? module.Values[key] : module.Preset?.Values[key];
        _statedTables = [.. module.StatedTables.Concat(dimensions.OfConfig).Where(IsOnDimension)];
        _presetTables = [.. module.PresetTables.Where(IsOnDimension)];
        CheckLabels(_stated);

        bool IsOnDimension(DimensionTable table) => table.Dimension == labels.Dimension;
    }

    /// <summary>Whether any value so far was one that the preset has for that very label.</summary>
    public bool UsesLabelsOfPreset { get; private set; }

    /// <summary>Whether a value is an object whose keys are labels, and not years or the keys of a series.</summary>
    public static bool IsByLabel(ConfigNode value) =>
        value.IsObject && value["values"] is null && !value.AllMembers.Keys.Any(key => int.TryParse(key, out _));

    /// <summary>Whether a value has <c>by</c>, and so values for every label.</summary>
    public static bool IsComplete(ConfigNode value) =>
        value.IsObject && value[ByKey] is not null && value["values"] is not null;

    /// <summary>One label's part of complete data: a series if the data have a unit, and else the bare value.</summary>
    public static ConfigNode PartOf(ConfigNode complete, ConfigNode values) =>
        complete["unit"] is null ? values : complete.Without(ByKey).With("values", values);

    /// <summary>Null where nothing gives a value, or the config removes it.</summary>
    public ConfigNode? For(string label)
    {
        if ((Pick(_stated, label) ?? CellOf(_statedTables, label)) is { } stated)
        {
            return stated.IsNull ? null : stated;
        }

        ConfigNode? inherited = Pick(_inherited, label) ?? CellOf(_presetTables, label);
        UsesLabelsOfPreset |= inherited is not null && inherited != _inherited;
        return inherited is { IsNull: false } ? inherited : null;
    }

    private ConfigNode? CellOf(DimensionTable[] tables, string label) =>
        tables.Select(table => table.Cell(label, _key)).FirstOrDefault(cell => cell is not null);

    private static ConfigNode? Pick(ConfigNode? value, string label)
    {
        if (value is null || !value.IsObject)
        {
            return value;
        }

        if (IsComplete(value))
        {
            return value["values"]![label] is { } values ? PartOf(value, values) : null;
        }

        if (!IsByLabel(value))
        {
            return value;
        }

        return value.AllMembers.GetValueOrDefault(label)
            ?? Pick(value.AllMembers.GetValueOrDefault(IndexedName.EveryLabel), label);
    }

    private void CheckLabels(ConfigNode? value)
    {
        if (value is null)
        {
            return;
        }

        if (IsComplete(value))
        {
            CheckIsComplete(value);
        }
        else if (IsByLabel(value))
        {
            CheckForUnknownLabels(value);
            CheckLabels(value[IndexedName.EveryLabel]);
        }
    }

    private void CheckForUnknownLabels(ConfigNode byLabel)
    {
        foreach (var (label, value) in byLabel.AllMembers)
        {
            if (label != IndexedName.EveryLabel && !_labels.Contains(label))
            {
                throw value.Error(_labels.DescribeUnknown(label));
            }
        }
    }

    /// <summary>Further labels do no harm: a file may well have a row for the world.</summary>
    private void CheckIsComplete(ConfigNode data)
    {
        string dimension = _labels.Dimension;
        ConfigNode by = data[ByKey]!;
        if (by.Text != dimension)
        {
            throw by.Error($"'{_key}' has a value for each {dimension}, not each {by.Text}. Give data by {dimension}.");
        }

        ConfigNode values = data["values"]!;
        bool HasOwnValue(string label) => _stated != data && _stated![label] is not null;
        string[] missing = [.. _labels.Labels.Where(label => values[label] is null && !HasOwnValue(label))];
        if (missing.Length > 0)
        {
            string given = MessageText.Labels([.. values.Keys]);
            throw values.Error(
                $"the data for '{_key}' lack the {dimension} {MessageText.Labels(missing)}. "
                    + $"They have {given}. Add what is missing, or state other labels under \"dimensions\"."
            );
        }
    }
}
