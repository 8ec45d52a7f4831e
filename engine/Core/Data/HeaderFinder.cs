namespace CouplingEngine.Core.Data;

/// <summary>
/// Is shown the rows at the top of a sheet, one by one, until the data begin. Of the rows that could be the header, it
/// takes the last.
/// </summary>
internal sealed class HeaderFinder(DecimalMark mark)
{
    private Header? _candidate;
    private Row? _rowAbove;

    /// <summary>The first row between the header and the data that is wide enough to hold units.</summary>
    public Row? UnitsRow { get; private set; }

    /// <returns>The header if this row is the first row of data, and otherwise null.</returns>
    public Header? Examine(Row row)
    {
        if (Header.TryParse(row) is { } header && !OnlyResemblesHeader(row, header))
        {
            _candidate = header;
            UnitsRow = null;
            return null;
        }

        if (!row.IsComment)
        {
            _candidate ??= Header.TryInfer(row, _rowAbove, mark);
            if (_candidate is not null && _candidate.IsDataRow(row))
            {
                return _candidate;
            }
        }

        _rowAbove = row;
        if (_candidate is { IsWide: false } && row.Width > 1)
        {
            UnitsRow ??= row;
        }

        return null;
    }

    /// <summary>A row of data can hold a label such as "region" beside a year, just as a wide header does.</summary>
    private bool OnlyResemblesHeader(Row row, Header asHeader)
    {
        if (_candidate is null || row.IsComment)
        {
            return false;
        }

        if (_candidate is { IsLong: true, Row.IsComment: false } && _candidate.IsDataRow(row))
        {
            return true;
        }

        int numbers = row.Cells.Count(cell => NumberParser.IsNumber(cell, mark));
        int years = asHeader.Years.Count(year => year is not null);
        return numbers > years;
    }
}
