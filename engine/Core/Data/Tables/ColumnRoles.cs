using CouplingEngine.Core.Data.Sheets;

namespace CouplingEngine.Core.Data.Tables;

/// <summary>
/// Sorts the columns beside a column of years into labels, values and remarks, by what the first rows hold. Text is a
/// label, unless it only varies from year to year within a series, as "final" and "provisional" do.
/// </summary>
internal sealed class ColumnRoles
{
    private const int MonthsInYear = 12;

    private readonly YearColumnHeader _header;
    private readonly int _yearColumn;
    private readonly Row[] _rows;
    private readonly List<int> _labels = [];
    private readonly List<int> _remarks = [];

    /// <param name="columns">All that belong to this column of years.</param>
    public ColumnRoles(
        YearColumnHeader header,
        int yearColumn,
        int[] columns,
        IReadOnlyList<Row> sample,
        ReadingKeys keys
    )
    {
        _header = header;
        _yearColumn = yearColumn;
        _rows = [.. sample.Where(row => YearParser.IsYear(row[yearColumn]))];
        _labels.AddRange(StatedLabels.Find(header, keys).Intersect(columns).Except([yearColumn]));

        // A power of ten is part of the unit, so rows that differ in it are not of one series.
        _labels.AddRange([.. columns.Where(column => KeyOf(column) == Headings.PowerOfTen).Except(_labels)]);

        int[] undecided = [.. columns.Where(IsNamed).Except([yearColumn, .. _labels])];
        if (header.LongValueColumn is { } valueColumn)
        {
            // The FAO repeats each year as its "Year Code".
            bool RepeatsYear(int column) => _rows.Length > 1 && _rows.All(row => row[column] == row[yearColumn]);

            int[] others = [.. undecided.Except([valueColumn])];
            _remarks.AddRange(others.Where(column => !Headings.IsOfLabels(KeyOf(column)) && RepeatsYear(column)));
            _labels.AddRange(others.Except(_remarks));
        }
        else
        {
            FindLabels(undecided, sample);
        }

        Values = [.. undecided.Except(_labels).Except(_remarks)];
        CheckIsAnnual();
    }

    public int[] Values { get; }

    public IReadOnlyList<int> Remarks => _remarks;

    public ColumnGroup ToGroup(ColumnNames names) =>
        new()
        {
            Year = _yearColumn,
            Variable = FindLabel(Headings.Variable),
            Unit = FindLabel(Headings.Unit),
            PowerOfTen = FindLabel(Headings.PowerOfTen),
            Labels = [.. _labels.Where(column => KeyOf(column) is not (Headings.Variable or Headings.Unit)).Order()],
            Values = Array.ConvertAll(Values, names.Describe),
        };

    private string KeyOf(int column) => _header.Keys[column];

    private bool IsNamed(int column) => KeyOf(column) != "" && !Headings.IsOfNotes(KeyOf(column));

    private int? FindLabel(string key) => _labels.Cast<int?>().FirstOrDefault(column => KeyOf(column!.Value) == key);

    private void FindLabels(int[] columns, IReadOnlyList<Row> sample)
    {
        var content = columns.ToDictionary(column => column, column => ColumnContent.Of(column, sample));
        int[] texts = Array.FindAll(columns, column => content[column].IsMostlyText);
        int[] knownLabels = Array.FindAll(columns, column => Headings.IsOfLabels(KeyOf(column)));
        int[] numbered = Array.FindAll(knownLabels, column => content[column] is { HasNumbers: true, HasText: false });
        _labels.AddRange(knownLabels.Except(numbered));

        int[] otherTexts = [.. texts.Except(_labels).Where(column => !Headings.IsOfMonths(KeyOf(column)))];
        IEnumerable<int> members = columns.Where(column => Headings.IsOfMembers(KeyOf(column)));
        foreach (int column in otherTexts.Union(numbered).Union(members))
        {
            if (CountDistinct([.. _labels, _yearColumn, column]) > CountDistinct([.. _labels, _yearColumn]))
            {
                _labels.Add(column);
            }
        }

        // These tell no more series apart, but describe them, as a country's code does beside its name.
        bool hasSeveralSeries = CountDistinct(_labels) > 1;
        IEnumerable<int> describing = otherTexts
            .Where(column => hasSeveralSeries || content[column].Words > 0)
            .Union(numbered.Where(IsWhole));
        _labels.AddRange([.. describing.Except(_labels).Where(IsConstantWithinSeries)]);

        // A column with some numbers among its words stays a series, whose faults are then named.
        _remarks.AddRange(otherTexts.Except(_labels).Where(column => content[column].HasOnlyWords));
    }

    private bool IsWhole(int column) => _rows.All(row => row[column].All(char.IsAsciiDigit));

    private bool IsConstantWithinSeries(int column) => CountDistinct([.. _labels, column]) == CountDistinct(_labels);

    private int CountDistinct(List<int> columns) => _rows.Select(row => CellsIn(row, columns)).Distinct().Count();

    private static string CellsIn(Row row, List<int> columns) =>
        string.Join('\0', columns.Select(column => row[column]));

    /// <summary>Refuses a table in which a series has a row for each month or day of a year.</summary>
    private void CheckIsAnnual()
    {
        var years = _rows.GroupBy(row => (CellsIn(row, _labels), YearParser.Parse(row[_yearColumn])));
        foreach (Row[] rowsOfYear in years.Select(year => year.Take(2).ToArray()))
        {
            if (rowsOfYear is [Row first, Row second] && AreTimesOfOneYear(first, second))
            {
                throw new TableFault(
                    second.Number,
                    $"{YearParser.Parse(second[_yearColumn])} has several rows, so the record is monthly or "
                        + "otherwise finer than a year. Annual values are needed: average each year's rows."
                );
            }
        }
    }

    private bool AreTimesOfOneYear(Row first, Row second)
    {
        bool hasDates = first[_yearColumn] != second[_yearColumn];
        bool namesMonths = Values.Any(column => Headings.IsOfMonths(KeyOf(column)));
        bool countsMonths =
            !_header.HasHeadings
            && int.TryParse(first[_yearColumn + 1], out int month)
            && month is >= 1 and < MonthsInYear
            && second[_yearColumn + 1].TrimStart('0') == $"{month + 1}";
        return hasDates || namesMonths || countsMonths;
    }
}
