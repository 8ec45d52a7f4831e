using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Dimensions;

/// <summary>
/// One entry of <c>dimensions</c>: the labels, each with a row of values that may be empty. It is written as a list of
/// labels, as an object of rows by label, or as a list of rows, which is what a file becomes.
/// </summary>
internal sealed class DimensionTable
{
    /// <summary>The key that holds such tables, at the top of a config and among a module's values.</summary>
    public const string Key = "dimensions";

    private readonly OrderedDictionary<string, ConfigNode> _rows = [];

    private DimensionTable(string dimension, ConfigNode source)
    {
        Source = source;
        if (source.IsObject)
        {
            foreach (var (label, row) in source.Members)
            {
                AddRow(ConfigNode.Of(label, row.Origin), row);
            }
        }
        else
        {
            AddItems(dimension, source.Items);
        }

        if (_rows.Count == 0)
        {
            throw source.Error($"""'{dimension}' has no labels. List some, as in ["North", "South"].""");
        }

        Labels = new LabelSet(dimension, [.. _rows.Keys]);
        Columns = [.. _rows.Values.SelectMany(row => row.AllMembers.Keys).Distinct()];
    }

    public ConfigNode Source { get; }

    public LabelSet Labels { get; }

    public string Dimension => Labels.Dimension;

    /// <summary>The keys of the rows: values that modules take by label, and other dimensions.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The tables of a config, of a module's entry or of a preset's values.</summary>
    public static DimensionTable[] ReadAll(ConfigNode? dimensions) =>
        [.. (dimensions?.Members ?? []).Select(entry => new DimensionTable(entry.Key, entry.Value))];

    /// <summary>Null for an empty cell, and for a label that the table lacks.</summary>
    public ConfigNode? Cell(string label, string column) => _rows.GetValueOrDefault(label)?[column];

    /// <summary>The labels whose cell in a column is there and empty, as in a file.</summary>
    public string[] LabelsWithEmptyCell(string column) =>
        [
            .. _rows
                .Where(row => row.Value.AllMembers.GetValueOrDefault(column) is { IsNull: true })
                .Select(row => row.Key),
        ];

    /// <summary>Rows have their label in the column that is named for the dimension, or else in the first.</summary>
    private void AddItems(string dimension, IEnumerable<ConfigNode> items)
    {
        foreach (ConfigNode item in items)
        {
            if (!item.IsObject)
            {
                AddRow(item, ConfigNode.Empty(item.Origin));
                continue;
            }

            IReadOnlyDictionary<string, ConfigNode> cells = item.AllMembers;
            string labelColumn = cells.ContainsKey(dimension) ? dimension : cells.Keys.FirstOrDefault(dimension);
            AddRow(item.Require(labelColumn, "Give each row a label."), item.Without(labelColumn));
        }
    }

    private void AddRow(ConfigNode label, ConfigNode row)
    {
        if (!label.IsText || !IsLabel(label.Text))
        {
            throw label.Error(
                $"{label.ToShortString()} cannot be a label. Choose a name that is not a whole number, "
                    + "not 'values', 'file', 'source' or 'by', and has none of the signs [ ] * = :."
            );
        }

        if (!row.IsObject)
        {
            throw row.Expected("""a row of values, such as { "population": 300 } or { },""");
        }

        if (!_rows.TryAdd(label.Text, row))
        {
            throw label.Error($"the label '{label.Text}' occurs twice. Keep one.");
        }
    }

    /// <summary>A label has to differ from years, from positions in lists, and from the keys of a series.</summary>
    private static bool IsLabel(string text) =>
        text.Length > 0
        && !int.TryParse(text, out _)
        && !text.AsSpan().ContainsAny("[]*=:")
        && text is not ("values" or "file" or "source" or "by");
}
