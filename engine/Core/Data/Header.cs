using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data;

/// <summary>
/// What the columns of a table of series mean. A wide table has a column for each year, a long one has the columns
/// <c>year</c> and <c>value</c>, and a plain one has the years beside a column for each series.
/// </summary>
internal sealed partial class Header
{
    private static readonly string[] YearNames = ["year", "years", "yr", "time", "date", "period"];
    private static readonly string[] KnownLabels =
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
    private static readonly string[] Remarks = ["", "notes", "note", "remark", "remarks", "comment", "comments"];

    private Header(Row row, string[] keys, int? yearColumn)
    {
        (Row, Keys, YearColumn) = (row, keys, yearColumn);
        Years = Array.ConvertAll(row.Cells, cell => yearColumn is null ? NumberParser.Year(cell) : null);
        int[] named =
        [
            .. Enumerable
                .Range(0, keys.Length)
                .Where(column => column != yearColumn && !Remarks.Contains(keys[column])),
        ];
        IsLong = keys.Contains("value") && (keys.Contains("variable") || keys.Contains("unit"));
        ValueColumns = Array.FindAll(named, column => yearColumn is null ? Years[column] is not null
            : IsLong ? keys[column] == "value"
            : !KnownLabels.Contains(keys[column]));
        LabelColumns = [.. named.Except(ValueColumns).Where(column => keys[column] is not ("variable" or "unit"))];
        (VariableColumn, UnitColumn) = (Array.IndexOf(keys, "variable"), Array.IndexOf(keys, "unit"));
    }

    public Row Row { get; }

    public bool IsLong { get; }

    public string[] Keys { get; }

    /// <summary>Null in a wide table.</summary>
    public int? YearColumn { get; }

    /// <summary>In a wide table, each column's year.</summary>
    public int?[] Years { get; }

    public int[] ValueColumns { get; }

    public int[] LabelColumns { get; }

    /// <summary>Negative if there is none.</summary>
    public int VariableColumn { get; }

    /// <inheritdoc cref="VariableColumn"/>
    public int UnitColumn { get; }

    /// <summary>In a wide table, a heading such as <c>2010*</c>, which is neither a year nor a label.</summary>
    public string? SpoiledYear =>
        YearColumn is null
            ? LabelColumns.Select(column => Row[column]).FirstOrDefault(heading => NearlyAYear().IsMatch(heading))
            : null;

    /// <summary>The header that a row is, if it is one.</summary>
    public static Header? Of(Row row)
    {
        string[] keys = KeysOf(row);
        int yearColumn = YearNames
            .Select(name =>
                Array.FindIndex(keys, key => key == name || key.StartsWith(name + "_(", StringComparison.Ordinal))
            )
            .FirstOrDefault(column => column >= 0, -1);
        Header? header =
            keys.Intersect(KnownLabels).Any() && row.Cells.Any(cell => NumberParser.Year(cell) is not null)
                ? new Header(row, keys, null)
            : yearColumn >= 0 ? new Header(row, keys, yearColumn)
            : null;
        return header is { ValueColumns.Length: > 0 } ? header : null;
    }

    /// <summary>Where no column is called year: the header for a row that begins with one, from the row above if that fits.</summary>
    public static Header? Above(Row data, Row? above, DecimalMark mark)
    {
        int first = Array.FindIndex(data.Cells, cell => cell.Length > 0);
        if (
            NumberParser.Year(data[first]) is not (>= 1000 and <= 3000)
            || !data.Cells.Skip(first + 1).Any(cell => NumberParser.Parse(cell, mark) is not null)
        )
        {
            return null;
        }

        Row names =
            above is { } row && row.Width >= data.Width
                ? row
                : data with
                {
                    Cells = [.. data.Cells.Select((_, column) => $"column {column + 1}")],
                };
        return new Header(names, KeysOf(names), first);
    }

    /// <summary>A name without regard to case and spacing.</summary>
    public static string KeyOf(string name) =>
        string.Join('_', name.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Parts a heading such as <c>Anomaly (deg C)</c>. Brackets that hold no unit stay in the name.</summary>
    public static (string Name, string Unit) Split(string heading) =>
        Bracketed().Match(heading) is { Success: true } match && UnitOf(match.Groups[2].Value) is { Length: > 0 } unit
            ? (match.Groups[1].Value.TrimEnd(), unit)
            : (heading, "");

    /// <summary>The text if it is a unit, and otherwise nothing. In a heading, 97.5% is none.</summary>
    public static string UnitOf(string text) =>
        ParseUnit(text) is { } unit && (unit.Dimensions.Count > 0 || !text.Any(char.IsAsciiDigit)) ? text : "";

    public static Unit? ParseUnit(string text)
    {
        try
        {
            return text.Length > 0 ? Unit.Parse(text) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static string[] KeysOf(Row row) =>
        Array.ConvertAll(row.Cells, cell =>
            KeyOf(cell) is var key && key is "units" or "variables" or "values" ? key[..^1] : key
        );

    [GeneratedRegex(@"^\d|\b\d{4}\b")]
    private static partial Regex NearlyAYear();

    [GeneratedRegex(@"^(.+)[(\[]([^(\[]+)[)\]]$")]
    private static partial Regex Bracketed();
}
