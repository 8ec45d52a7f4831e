namespace CouplingEngine.Core.Data;

/// <summary>One series of a data file, as it stands there. A missing value has no entry.</summary>
internal sealed class DataSeries
{
    private readonly Sheet _sheet;
    private readonly int _firstRow;
    private readonly string[] _labelNames;
    private readonly string[] _labels;
    private readonly List<int> _years = [];
    private readonly List<double> _values = [];

    /// <summary>The years so far. Null for as long as they ascend, since none can then be a repeat.</summary>
    private HashSet<int>? _seenYears;

    private bool _hasDigits;

    internal DataSeries(Sheet sheet, int firstRow, string[] labelNames, string[] labels, string variable, string unit)
    {
        _sheet = sheet;
        _firstRow = firstRow;
        _labelNames = labelNames;
        _labels = labels;
        Variable = variable;
        Unit = unit;
    }

    /// <summary>The variable of an IAMC table, or the heading of a column without its unit.</summary>
    public string Variable { get; }

    /// <summary>Empty if the file states none.</summary>
    public string Unit { get; }

    /// <summary>
    /// What else tells it apart, such as model, scenario, region and sheet. The keys are in snake case.
    /// </summary>
    public IEnumerable<KeyValuePair<string, string>> Labels => _labelNames.Zip(_labels, KeyValuePair.Create);

    /// <summary>In the order of the file. Empty for a scalar, which has one value.</summary>
    public IReadOnlyList<int> Years => _years;

    public IReadOnlyList<double> Values => _values;

    /// <summary>The first fault in its cells. It becomes an error only if this series is used.</summary>
    public string? Fault { get; private set; }

    /// <summary>The file, and the row in which the series begins.</summary>
    public string Place => _sheet.PlaceOf(_firstRow);

    /// <summary>The whole heading, where the series is a column.</summary>
    internal string? Heading { get; init; }

    /// <summary>Whether it is a column that so far holds no digit.</summary>
    internal bool IsTextColumn => Heading is not null && !_hasDigits;

    /// <summary>Its variable, its unit or one of its labels; null if it has none of that name.</summary>
    public string? Label(string name)
    {
        if (name == "variable")
        {
            return Variable;
        }

        if (name == "unit")
        {
            return Unit;
        }

        int index = Array.IndexOf(_labelNames, name);
        return index >= 0 ? _labels[index] : null;
    }

    /// <summary>Only the first fault is kept.</summary>
    internal void RecordFault(int row, string message) => Fault ??= $"{_sheet.PlaceOf(row)}, '{Variable}': {message}";

    internal void Reserve(int capacity)
    {
        _years.Capacity = Math.Max(capacity, _years.Count);
        _values.Capacity = Math.Max(capacity, _values.Count);
    }

    /// <param name="year">Null for a scalar.</param>
    internal void Add(int? year, string cell, int row)
    {
        if (NumberParser.IsMissing(cell))
        {
            return;
        }

        _hasDigits = _hasDigits || cell.Any(char.IsAsciiDigit);
        if (NumberParser.Parse(cell, _sheet.DecimalMark) is not { } value)
        {
            RecordBadNumber(year, cell, row);
            return;
        }

        if (!TryAddValue(year, value))
        {
            RecordSecondValue(year, value, row);
        }
    }

    /// <summary>False if the year has a value already. A scalar counts as the value of every year.</summary>
    private bool TryAddValue(int? year, double value)
    {
        bool holdsScalar = _values.Count > _years.Count;
        if (holdsScalar)
        {
            return false;
        }

        bool isFirstValue = year is null ? _values.Count == 0 : TryAddYear(year.Value);
        if (isFirstValue)
        {
            _values.Add(value);
        }

        return isFirstValue;
    }

    private bool TryAddYear(int year)
    {
        bool stillAscending = _seenYears is null && (_years.Count == 0 || year > _years[^1]);
        if (!stillAscending)
        {
            _seenYears ??= [.. _years];
            if (!_seenYears.Add(year))
            {
                return false;
            }
        }

        _years.Add(year);
        return true;
    }

    private void RecordBadNumber(int? year, string cell, int row)
    {
        string when = year is null ? "" : $"in {year}, ";
        RecordFault(row, when + NumberParser.ExplainFailure(cell));
    }

    private void RecordSecondValue(int? year, double value, int row)
    {
        // Spares the search below in a file that repeats every year.
        if (Fault is not null)
        {
            return;
        }

        int earlier = year is null ? 0 : Math.Max(_years.IndexOf(year.Value), 0);
        string subject = year is null ? "the series" : $"{year}";
        RecordFault(
            row,
            $"{subject} has two values, {_values[earlier]} and {value}. "
                + "Keep one for each year, or add a column that tells them apart."
        );
    }
}
