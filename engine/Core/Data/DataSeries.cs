using CouplingEngine.Core.Data.Sheets;
using CouplingEngine.Core.Data.Tables;

namespace CouplingEngine.Core.Data;

/// <summary>One series of a data file, as it stands there. A missing value has no entry.</summary>
/// <param name="labels">Their keys are in snake case.</param>
internal sealed class DataSeries(
    Sheet sheet,
    int firstRow,
    Block block,
    SeriesName name,
    KeyValuePair<string, string>[] labels
)
{
    private readonly List<int> _years = [];
    private readonly List<double> _values = [];

    /// <summary>The years so far. Null for as long as they ascend, since none can then be a repeat.</summary>
    private HashSet<int>? _seenYears;

    private int _percentages;
    private bool _hasGap;
    private string? _doubt;

    /// <summary>The variable of an IAMC table, or the heading of a column without its unit.</summary>
    public string Variable => name.Variable;

    /// <summary>Empty if the file states none. Cells with a percent sign state that it is a pure number.</summary>
    public string Unit => name.Unit == "" && _percentages > 0 ? "1" : name.Unit;

    /// <inheritdoc cref="SeriesName.IsUnitGuessed"/>
    public bool IsUnitGuessed => name.IsUnitGuessed;

    /// <summary>What else tells it apart, such as model, scenario, region and sheet.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Labels => labels;

    /// <summary>In the order of the file. Empty for a scalar, which has one value.</summary>
    public IReadOnlyList<int> Years => _years;

    public IReadOnlyList<double> Values => _values;

    /// <summary>The first fault in its cells. It becomes an error only if this series is used.</summary>
    public string? Fault { get; private set; }

    /// <summary>Why its values may have been misread. It becomes a warning if this series is used.</summary>
    public string? Doubt => _doubt ?? DoubtOfPercentages();

    /// <summary>The file, and the row in which the series begins.</summary>
    public string Place => sheet.PlaceOf(firstRow);

    internal int FirstRow => firstRow;

    internal Block Block => block;

    /// <summary>Its name as the file has it, with any unit; null if it has none.</summary>
    internal string? FullName { get; init; }

    /// <summary>Whether it is named by the heading of a column.</summary>
    internal bool IsColumn { get; init; }

    /// <summary>Its variable, its unit or one of its labels; null if it has none of that name.</summary>
    public string? Label(string key) =>
        key switch
        {
            Headings.Variable => Variable,
            Headings.Unit => Unit,
            _ => Array.Find(labels, label => label.Key == key).Value,
        };

    internal void AddLabel(string key, string value) => labels = [.. labels, new(key, value)];

    /// <summary>For a series that is named for a place: MT is then Malta, and no megaton.</summary>
    internal void ForgetUnitInName()
    {
        if (name.IsUnitGuessed && name.Variable.EndsWith(name.Unit, StringComparison.Ordinal))
        {
            name = new SeriesName(name.Variable, block.Unit ?? "") { IsUnitGuessed = block.Unit is not null };
        }
    }

    internal void AddDoubt(string doubt) => _doubt ??= doubt;

    /// <summary>Only the first fault is kept.</summary>
    internal void RecordFault(int row, string message) => Fault ??= $"{sheet.PlaceOf(row)}, '{Variable}': {message}";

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
            _hasGap |= cell == "" && _values.Count > 0;
            return;
        }

        if (_hasGap && sheet.HidesErrors)
        {
            _doubt ??=
                $"{Place}, '{Variable}': in an xls file, errors such as #REF! look like its empty cells. "
                + "Save the file as xlsx, in which they can be told apart.";
        }

        if (sheet.MayGroupByPoint(cell))
        {
            _doubt ??=
                $"{sheet.PlaceOf(row)}, '{Variable}': '{cell}' is read with a decimal point, but the point may group "
                + "thousands. State \"decimal\": \"point\" or \"comma\".";
        }

        if ((sheet.ParseNumber(cell) ?? ParsePercentage(cell)) is not { } value)
        {
            RecordBadNumber(year, cell, row);
        }
        else if (!TryAddValue(year, value))
        {
            RecordSecondValue(year, value, row);
        }
    }

    /// <summary>A scalar counts as the value of every year.</summary>
    internal bool SharesYearWith(DataSeries other) => HoldsScalar || other.HoldsScalar || other._years.Exists(HasYear);

    /// <summary>Takes over a later part of the same series, which has other years.</summary>
    internal void Append(DataSeries part)
    {
        foreach (var (year, value) in part._years.Zip(part._values))
        {
            TryAddValue(year, value);
        }

        Fault ??= part.Fault;
        _doubt ??= part._doubt;
        _percentages += part._percentages;
    }

    private bool HoldsScalar => _values.Count > _years.Count;

    /// <summary>20% is 20 where the unit is in percent, and otherwise 0.2.</summary>
    private double? ParsePercentage(string cell)
    {
        bool unitIsPercent =
            name.Unit.Contains('%') || name.Unit.Contains("percent", StringComparison.OrdinalIgnoreCase);
        if (NumberParser.ParsePercentage(cell, sheet.DecimalMark) is not { } percentage)
        {
            return null;
        }

        _percentages += percentage.Percent == 0 ? 0 : 1;
        return unitIsPercent ? percentage.Percent : percentage.Share;
    }

    private string? DoubtOfPercentages()
    {
        bool isMixed = _percentages > 0 && _percentages < _values.Count(value => value != 0);
        return isMixed
            ? $"{Place}, '{Variable}': only some of its cells are percentages, so the others may be off by a factor "
                + "of 100. Give all of them the same format."
            : null;
    }

    /// <summary>False if the year has a value already.</summary>
    private bool TryAddValue(int? year, double value)
    {
        bool isTaken = HoldsScalar || (year is null ? _values.Count > 0 : HasYear(year.Value));
        if (isTaken)
        {
            return false;
        }

        if (year is not null)
        {
            _years.Add(year.Value);
            _seenYears?.Add(year.Value);
        }

        _values.Add(value);
        return true;
    }

    private bool HasYear(int year)
    {
        bool stillAscending = _seenYears is null && (_years.Count == 0 || year > _years[^1]);
        if (stillAscending)
        {
            return false;
        }

        _seenYears ??= [.. _years];
        return _seenYears.Contains(year);
    }

    private void RecordBadNumber(int? year, string cell, int row)
    {
        if (Fault is null)
        {
            string when = year is null ? "" : $"in {year}, ";
            RecordFault(row, when + NumberParser.ExplainFailure(cell));
        }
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
            $"{subject} has two values, {_values[earlier]} and {value}. Keep one for each year. "
                + "If a column of numbers tells them apart, name it under \"labels\"."
        );
    }
}
