using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data;

/// <summary>
/// What the columns of a table of series mean. A wide table has a column for each year, a long table has the columns
/// <c>year</c> and <c>value</c>, and a table by year has the years beside a column for each series.
/// </summary>
internal sealed partial class Header
{
    // Without a heading to say so, only a number in this range is taken for a year.
    private const int FirstPlausibleYear = 1000;
    private const int LastPlausibleYear = 3000;

    /// <summary>In order of preference.</summary>
    private static readonly string[] YearKeys = ["year", "years", "yr", "time", "date", "period"];

    private static readonly string[] LabelKeys =
    [
        "model",
        "scenario",
        "region",
        "variable",
        "unit",
        "case",
        "country",
        "entity",
        "code",
        "source",
    ];

    private static readonly string[] IgnoredKeys = ["", "notes", "note", "remark", "remarks", "comment", "comments"];

    private Header(Row row, string[] keys, int? yearColumn)
    {
        Row = row;
        Keys = keys;
        YearColumn = yearColumn;
        VariableColumn = FindColumn("variable");
        UnitColumn = FindColumn("unit");
        IsLong = keys.Contains("value") && (VariableColumn is not null || UnitColumn is not null);
        Years = IsWide ? Array.ConvertAll(row.Cells, NumberParser.ParseYear) : new int?[keys.Length];

        int[] columns = [.. Enumerable.Range(0, keys.Length).Where(HoldsValuesOrLabels)];
        ValueColumns = Array.FindAll(columns, HoldsValues);
        LabelColumns = [.. columns.Except(ValueColumns).Where(column => keys[column] is not ("variable" or "unit"))];
    }

    public Row Row { get; }

    /// <summary>Each column's heading, in the form in which it is compared.</summary>
    public string[] Keys { get; }

    public bool IsWide => YearColumn is null;

    public bool IsLong { get; }

    /// <summary>Null in a wide table.</summary>
    public int? YearColumn { get; }

    public int? VariableColumn { get; }

    public int? UnitColumn { get; }

    /// <summary>In a wide table, each column's year. Null for every other column.</summary>
    public int?[] Years { get; }

    public int[] ValueColumns { get; }

    /// <summary>The columns that tell series apart, other than those of the variable and the unit.</summary>
    public int[] LabelColumns { get; }

    /// <summary>The header that a row is; null if it cannot be one.</summary>
    public static Header? TryParse(Row row)
    {
        string[] keys = KeysOf(row);
        bool isWide = keys.Intersect(LabelKeys).Any() && row.Cells.Any(NumberParser.IsYear);
        int? yearColumn = isWide ? null : FindYearColumn(keys);
        if (!isWide && yearColumn is null)
        {
            return null;
        }

        var header = new Header(row, keys, yearColumn);
        return header.ValueColumns.Length > 0 ? header : null;
    }

    /// <summary>
    /// For a table in which no column is called year: the header for a row that has a year and then numbers, and null
    /// for any other row. The headings come from the row above if that is wide enough.
    /// </summary>
    public static Header? TryInfer(Row dataRow, Row? rowAbove, DecimalMark mark)
    {
        int firstFilled = Array.FindIndex(dataRow.Cells, cell => cell.Length > 0);
        if (NumberParser.ParseYear(dataRow[firstFilled]) is not (>= FirstPlausibleYear and <= LastPlausibleYear))
        {
            return null;
        }

        IEnumerable<string> afterYear = dataRow.Cells.Skip(firstFilled + 1);
        if (!afterYear.Any(cell => NumberParser.IsNumber(cell, mark)))
        {
            return null;
        }

        bool hasHeadings = rowAbove?.Width >= dataRow.Width;
        Row headings = hasHeadings ? rowAbove!.Value : NumberedHeadings(dataRow);
        return new Header(headings, KeysOf(headings), yearColumn: firstFilled);
    }

    /// <summary>In a wide table, a heading such as <c>2010*</c>, which is neither a year nor a label.</summary>
    public string? FindMalformedYear()
    {
        if (!IsWide)
        {
            return null;
        }

        IEnumerable<string> headings = LabelColumns.Select(column => Row[column]);
        return headings.FirstOrDefault(heading => ResemblesYear().IsMatch(heading));
    }

    /// <summary>
    /// Whether a row has values under this header. An ambiguous or malformed number counts, so that its row is refused
    /// and not passed over.
    /// </summary>
    public bool IsDataRow(Row row)
    {
        IEnumerable<int> columnsPresent = ValueColumns.TakeWhile(column => column < row.Cells.Length);
        IEnumerable<string> values = columnsPresent.Select(column => row[column]);
        if (values.Any(cell => NumberParser.IsNumber(cell, DecimalMark.Point)))
        {
            return true;
        }

        if (YearColumn is { } yearColumn)
        {
            return NumberParser.IsYear(row[yearColumn]) && values.Any(cell => cell.Length > 0);
        }

        return values.Any(cell => cell.Length > 0 && char.IsAsciiDigit(cell[0]));
    }

    private static Row NumberedHeadings(Row dataRow)
    {
        string[] headings = [.. dataRow.Cells.Select((_, column) => $"column {column + 1}")];
        return dataRow with { Cells = headings };
    }

    private static string[] KeysOf(Row row) => Array.ConvertAll(row.Cells, ToSingularKey);

    private static string ToSingularKey(string heading)
    {
        string key = HeadingText.ToKey(heading);
        return key is "units" or "variables" or "values" ? key[..^1] : key;
    }

    /// <summary>The heading may go on in brackets, as in <c>Year (CE)</c>.</summary>
    private static int? FindYearColumn(string[] keys)
    {
        foreach (string name in YearKeys)
        {
            bool HasName(string key) => key == name || key.StartsWith(name + "_(", StringComparison.Ordinal);

            int column = Array.FindIndex(keys, HasName);
            if (column >= 0)
            {
                return column;
            }
        }

        return null;
    }

    private int? FindColumn(string key)
    {
        int column = Array.IndexOf(Keys, key);
        return column >= 0 ? column : null;
    }

    private bool HoldsValuesOrLabels(int column) => column != YearColumn && !IgnoredKeys.Contains(Keys[column]);

    private bool HoldsValues(int column)
    {
        if (IsWide)
        {
            return Years[column] is not null;
        }

        return IsLong ? Keys[column] == "value" : !LabelKeys.Contains(Keys[column]);
    }

    /// <summary>Begins with a digit, or holds a number of four digits.</summary>
    [GeneratedRegex(@"^\d|\b\d{4}\b")]
    private static partial Regex ResemblesYear();
}
