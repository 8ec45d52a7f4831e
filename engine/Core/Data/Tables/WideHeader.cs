using System.Text.RegularExpressions;
using CouplingEngine.Core.Data.Sheets;

namespace CouplingEngine.Core.Data.Tables;

/// <summary>The header of a table that has labels, and then a column for each year.</summary>
internal sealed partial class WideHeader : Header
{
    private readonly ValueColumn[] _values;
    private readonly bool _isAligned;

    public WideHeader(Row row, bool isAligned)
        : base(row)
    {
        _isAligned = isAligned;
        var columns = row.Cells.Select((heading, index) => new ValueColumn(index, heading));
        var withYears = columns.Select(column => column with { Year = YearParser.Parse(column.Heading) });
        _values = [.. withYears.Where(column => column.Year is not null)];
    }

    public IEnumerable<int> Years => _values.Select(column => column.Year!.Value);

    /// <summary>Past the last column in a repeated header whose years are all damaged.</summary>
    public int FirstYearColumn => _values.Length > 0 ? _values[0].Index : Keys.Length;

    public override bool IsTentative => _values.Length == 1 && FindColumn(Headings.Variable) is null;

    public override RowKind KindOf(Row row)
    {
        bool hasValues =
            _values.Length == 0 || Array.Exists(_values, column => NumberParser.IsMeantAsNumber(row[column.Index]));
        return hasValues && !IsTotal(row) && !IsSentence(row) ? RowKind.Data : RowKind.Text;
    }

    /// <summary>Whether a row has nothing but numbers and gaps in the columns of the years.</summary>
    public bool HasOnlyValues(Row row) =>
        Array.TrueForAll(_values, column => NumberParser.IsNumberOrMissing(row[column.Index]));

    public override TableColumns AssignColumns(IReadOnlyList<Row> sample, ReadingKeys keys)
    {
        int[] others = [.. Enumerable.Range(0, Keys.Length).Except(_values.Select(column => column.Index))];
        int[] stated = StatedLabels.Find(this, keys);
        foreach (int column in others.Except(stated))
        {
            CheckIsNoYear(column, sample);
        }

        int? unit = FindColumn(Headings.Unit);
        int[] named = Array.FindAll(others, column => Keys[column] != "" && !Headings.IsOfNotes(Keys[column]));
        int[] labels =
        [
            .. named.Union(stated).Where(column => Keys[column] is not (Headings.Variable or Headings.Unit)),
        ];
        int? variable = FindColumn(Headings.Variable) ?? FindColumnOfNames(labels, sample);
        labels = Array.FindAll(labels, column => column != variable);

        var group = new ColumnGroup
        {
            Variable = variable,
            Unit = unit,
            PowerOfTen = FindColumn(Headings.PowerOfTen),
            Labels = labels,
            Values = _values,
        };
        return new TableColumns([group]) { Description = "the years run across" };
    }

    /// <summary>Where spaces part the cells, a sentence has cells too, and a number may fall under a year.</summary>
    private bool IsSentence(Row row)
    {
        if (!_isAligned)
        {
            return false;
        }

        int words = row.Cells.Count(NumberParser.IsWord);
        int labels = Keys.Length - _values.Length;
        return words >= labels + 2 && row.Width - words < _values.Length;
    }

    /// <summary>A table with a column of variables may well have a region called Total.</summary>
    private bool IsTotal(Row row) =>
        FindColumn(Headings.Variable) is { } variable
        && row[variable] == ""
        && Headings.IsOfTotals(Headings.ToKey(row[0]));

    /// <summary>Refuses a column of numbers whose heading is a damaged year, such as <c>2010*</c> or #REF!.</summary>
    private void CheckIsNoYear(int column, IReadOnlyList<Row> sample)
    {
        string heading = Row[column];
        bool isAmongYears = column > FirstYearColumn && column < _values[^1].Index;
        bool isDamaged = heading == "" ? isAmongYears : IsPlaceholder(heading) || ResemblesYear().IsMatch(heading);
        if (isDamaged && ColumnContent.Of(column, sample).HasNumbers)
        {
            string what = heading == "" ? $"of column {column + 1}, which is empty," : $"'{heading}'";
            throw new TableFault(
                Row.Number,
                $"the heading {what} is not a whole year. Correct it, or remove the column."
            );
        }

        static bool IsPlaceholder(string text) =>
            NumberParser.IsMissing(text) || NumberParser.BeginsWithFormulaError(text);
    }

    /// <summary>
    /// Where no column is called variable: one that has no heading, or the only label if its heading is "Year" or
    /// "Name". An unnamed column of numbers beside other labels only counts the rows.
    /// </summary>
    private int? FindColumnOfNames(int[] labels, IReadOnlyList<Row> sample)
    {
        foreach (int column in Enumerable.Range(0, FirstYearColumn).Reverse().Where(column => Keys[column] == ""))
        {
            var content = ColumnContent.Of(column, sample);
            if (content.HasText || (content.HasNumbers && labels.Length == 0))
            {
                return column;
            }
        }

        bool namesNoLabel = !Array.Exists(Keys, Headings.IsOfLabels);
        if (namesNoLabel && labels is [int only])
        {
            return Headings.IsOfNames(Keys[only]) || Headings.IsOfYears(Row[only]) ? only : null;
        }

        return null;
    }

    /// <summary>Begins with a digit, or holds a number of four digits.</summary>
    [GeneratedRegex(@"^\d|\b\d{4}\b")]
    private static partial Regex ResemblesYear();
}
