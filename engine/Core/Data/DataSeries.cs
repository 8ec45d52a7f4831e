namespace CouplingEngine.Core.Data;

/// <summary>One series of a data file, as it stands there. A missing value has no entry.</summary>
internal sealed class DataSeries
{
    private readonly Sheet _sheet;
    private readonly int _row;
    private readonly string[] _labelNames,
        _labels;
    private readonly List<int> _years = [];
    private readonly List<double> _values = [];

    /// <summary>The years so far, kept only once they come out of order.</summary>
    private HashSet<int>? _seen;
    private bool _hasDigits;

    internal DataSeries(Sheet sheet, int row, string[] labelNames, string[] labels, string variable, string unit) =>
        (_sheet, _row, _labelNames, _labels, Variable, Unit) = (sheet, row, labelNames, labels, variable, unit);

    /// <summary>The variable of an IAMC table, or the heading of a column without its unit.</summary>
    public string Variable { get; }

    /// <summary>Empty if the file states none.</summary>
    public string Unit { get; }

    /// <summary>What else tells it apart, such as model, scenario, region and sheet. The keys are in snake case.</summary>
    public IEnumerable<KeyValuePair<string, string>> Labels => _labelNames.Zip(_labels, KeyValuePair.Create);

    /// <summary>In the order of the file. Empty for a scalar, which has one value.</summary>
    public IReadOnlyList<int> Years => _years;

    public IReadOnlyList<double> Values => _values;

    /// <summary>The first fault in its cells. It is an error only for who uses this series.</summary>
    public string? Fault { get; private set; }

    /// <summary>The file, and the row in which it begins.</summary>
    public string Place => _sheet.Place(_row);

    /// <summary>The whole heading, where the series is a column.</summary>
    internal string? Heading { get; init; }

    /// <summary>Whether it is a column that so far holds no digit.</summary>
    internal bool IsText => Heading is not null && !_hasDigits;

    /// <summary>Its variable, its unit or one of its labels; null if it has none of that name.</summary>
    public string? Label(string name) =>
        name == "variable" ? Variable
        : name == "unit" ? Unit
        : Array.IndexOf(_labelNames, name) is >= 0 and var index ? _labels[index]
        : null;

    internal void Refuse(int row, string message) => Fault ??= $"{_sheet.Place(row)}, '{Variable}': {message}";

    internal void Reserve(int values) =>
        (_years.Capacity, _values.Capacity) = (Math.Max(values, _years.Count), Math.Max(values, _values.Count));

    internal void Add(int? year, string cell, int row)
    {
        if (NumberParser.IsMissing(cell))
        {
            return;
        }

        _hasDigits = _hasDigits || cell.Any(char.IsAsciiDigit);
        if (NumberParser.Parse(cell, _sheet.Mark) is not { } value)
        {
            Refuse(row, (year is null ? "" : $"in {year}, ") + NumberParser.Complaint(cell));
        }
        else if (_values.Count > _years.Count || (year is null ? _values.Count > 0 : !IsNew(year.Value)))
        {
            int earlier = Fault is null && year is not null ? Math.Max(_years.IndexOf(year.Value), 0) : 0;
            Refuse(
                row,
                $"{(year is null ? "the series" : year)} has two values, {_values[earlier]} and {value}. Keep one for each year, or add a column that tells them apart."
            );
        }
        else
        {
            _values.Add(value);
            if (year is not null)
            {
                _years.Add(year.Value);
            }
        }
    }

    private bool IsNew(int year) =>
        (_seen is null && (_years.Count == 0 || year > _years[^1])) || (_seen ??= [.. _years]).Add(year);
}
