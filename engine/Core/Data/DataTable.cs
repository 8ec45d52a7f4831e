using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Rows under named columns. A config writes one as a list of objects, or as
/// <c>{ "file": "x.csv", "as": "table" }</c>, which becomes such a list. A property of this type in a class of keys
/// takes either.
/// </summary>
internal sealed class DataTable
{
    private readonly ConfigNode _list;

    private DataTable(ConfigNode list)
    {
        _list = list;
        Columns = [.. list.Items.SelectMany(row => row.AllMembers.Keys).Distinct()];
    }

    /// <summary>The names of the columns. Those of a file are in lower case, with underscores for spaces.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// Objects whose members are numbers or texts, and know their file and row. An empty cell is null.
    /// </summary>
    public IReadOnlyList<ConfigNode> Rows => _list.Items;

    public static DataTable FromRows(ConfigNode rows)
    {
        if (!rows.IsList)
        {
            throw rows.Expected("""a list of rows, or { "file": "table.csv", "as": "table" },""");
        }

        return new DataTable(rows);
    }

    /// <summary>The column of a name, without regard to case and spacing; null if there is none.</summary>
    public string? FindColumn(string name)
    {
        if (Columns.Contains(name))
        {
            return name;
        }

        string key = HeadingText.ToKey(name);
        return Columns.FirstOrDefault(column => HeadingText.ToKey(column) == key);
    }

    /// <summary>The cells of a column, none of which may be empty.</summary>
    public ConfigNode[] Column(string name)
    {
        if (FindColumn(name) is not { } column)
        {
            throw _list.Error($"the table has no column '{name}'. {Suggestion.For(name, Columns)}");
        }

        return [.. Rows.Select(row => row.Require(column, "Fill it in, or remove the row."))];
    }

    /// <summary>The cells of a column, all of which must be numbers.</summary>
    public double[] Numbers(string name) => Array.ConvertAll(Column(name), cell => cell.Number);
}
