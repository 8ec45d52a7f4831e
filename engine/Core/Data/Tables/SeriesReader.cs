using CouplingEngine.Core.Data.Sheets;

namespace CouplingEngine.Core.Data.Tables;

/// <summary>Puts the values of each row of a table into the series that its labels name.</summary>
/// <param name="found">The series of the table, to which the new ones are added.</param>
internal sealed class SeriesReader(
    Sheet sheet,
    Header header,
    ColumnGroup columns,
    SeriesCounter counter,
    List<DataSeries> found
)
{
    private readonly Dictionary<string, DataSeries[]> _seriesByLabels = [];
    private readonly int[] _namingColumns =
    [
        .. new[] { columns.Variable, columns.Unit }.OfType<int>(),
        .. columns.Labels,
    ];
    private Block? _block;

    /// <summary>The series of the last row whose first label was filled in.</summary>
    private DataSeries[] _lastLabeled = [];

    private bool IsWide => columns.Year is null;

    /// <exception cref="TableFault">A cell that should be a year is none.</exception>
    public void Read(Row row, Block block)
    {
        if (!TryReadYear(row, out int? rowYear))
        {
            return;
        }

        DataSeries[] series = FindOrCreateSeries(row, block);
        CheckFirstLabel(row, series);
        if (!HasRightWidth(row))
        {
            RecordWrongWidth(row, series);
            return;
        }

        for (int i = 0; i < columns.Values.Length; i++)
        {
            ValueColumn column = columns.Values[i];
            series[IsWide ? 0 : i].Add(rowYear ?? column.Year, row[column.Index], row.Number);
        }
    }

    /// <returns>False if the row has nothing for these columns, as where a table alongside is longer.</returns>
    /// <param name="year">Null in a wide table, and for a scalar: a named variable whose year is empty.</param>
    private bool TryReadYear(Row row, out int? year)
    {
        year = null;
        if (columns.Year is not { } yearColumn)
        {
            return true;
        }

        string cell = row[yearColumn];
        year = YearParser.Parse(cell);
        bool isScalar = cell == "" && columns.Variable is not null;
        if (year is not null || isScalar)
        {
            return Array.Exists(columns.Values, column => row[column.Index] != "");
        }

        bool hasNumbers = Array.Exists(columns.Values, column => NumberParser.IsMeantAsNumber(row[column.Index]));
        if (hasNumbers && !Headings.IsOfTotals(Headings.ToKey(cell)))
        {
            throw TableFault.NotAYear(row.Number, cell);
        }

        return false;
    }

    /// <summary>
    /// A sheet that is saved as CSV has a merged label only in its first row, which cuts the series short.
    /// </summary>
    private void CheckFirstLabel(Row row, DataSeries[] series)
    {
        if (IsWide || _namingColumns.Length == 0)
        {
            return;
        }

        int column = _namingColumns.Min();
        if (row[column] != "")
        {
            _lastLabeled = series;
            return;
        }

        foreach (DataSeries above in _lastLabeled)
        {
            above.AddDoubt(
                $"{sheet.PlaceOf(row.Number)} leaves '{header.Row[column]}' empty, and so is not read as part of the "
                    + "series above it. If it belongs to that series, repeat the label in every row."
            );
        }

        _lastLabeled = [];
    }

    /// <summary>In text, a stray separator or an unseen empty cell would shift values into the wrong column.</summary>
    private bool HasRightWidth(Row row)
    {
        if (sheet.IsAligned)
        {
            return row.Width == header.Row.Width;
        }

        return sheet.IsInWorkbook || row.Width <= header.Row.Cells.Length;
    }

    private void RecordWrongWidth(Row row, DataSeries[] series)
    {
        foreach (DataSeries affected in series.Where(candidate => candidate.Fault is null))
        {
            affected.RecordFault(
                row.Number,
                $"the row has {row.Width} cells, but the header in row {header.Row.Number} has {header.Row.Width}. "
                    + "Give each column one cell, and quote any that holds the separator."
            );
        }
    }

    /// <summary>
    /// The series to which a row's values belong: one in a wide table, and otherwise one for each column of values.
    /// </summary>
    private DataSeries[] FindOrCreateSeries(Row row, Block block)
    {
        if (!ReferenceEquals(block, _block))
        {
            _seriesByLabels.Clear();
            _block = block;
        }

        string key = string.Join('\0', Array.ConvertAll(_namingColumns, column => row[column]));
        if (_seriesByLabels.TryGetValue(key, out DataSeries[]? series))
        {
            return series;
        }

        counter.CountSeries(sheet, row, IsWide ? 1 : columns.Values.Length);
        series = IsWide
            ? [CreateRowSeries(row, block)]
            : Array.ConvertAll(columns.Values, column => CreateColumnSeries(row, block, column));
        found.AddRange(series);
        _seriesByLabels[key] = series;
        return series;
    }

    private DataSeries CreateRowSeries(Row row, Block block)
    {
        SeriesName name = NameInRow(row) ?? new SeriesName(Headings.Value, UnitInRow(row) ?? UnitInLabels(row));
        var series = new DataSeries(sheet, row.Number, block, WithUnitOf(block, name), LabelsOf(row))
        {
            FullName = columns.Variable is { } column ? row[column] : null,
        };
        series.Reserve(columns.Values.Count(value => row[value.Index] != ""));
        return series;
    }

    private DataSeries CreateColumnSeries(Row row, Block block, ValueColumn column)
    {
        SeriesName name = column.Name;
        string fullName = column.Heading;
        if (NameInRow(row) is { } inRow)
        {
            string suffix = columns.Values.Length == 1 ? "" : $"|{name.Variable}";
            SeriesName withUnit = inRow.Unit == "" || (inRow.IsUnitGuessed && name.Unit != "") ? name : inRow;
            name = withUnit with { Variable = inRow.Variable + suffix };
            fullName = row[columns.Variable!.Value] + suffix;
        }

        if (UnitInRow(row) is { } unit)
        {
            name = new SeriesName(name.Variable, unit);
        }

        return new DataSeries(sheet, row.Number, block, WithUnitOf(block, name), [.. LabelsOf(row), .. column.Labels])
        {
            FullName = fullName,
            IsColumn = columns.Variable is null && Headings.ToKey(column.Heading) != Headings.Value,
        };
    }

    private SeriesName WithUnitOf(Block block, SeriesName name) =>
        name.Unit == "" && columns.Unit is null && block.Unit is { } noted
            ? new SeriesName(name.Variable, noted) { IsUnitGuessed = true }
            : name;

    /// <summary>Null if the table has no column of variables.</summary>
    private SeriesName? NameInRow(Row row)
    {
        if (columns.Variable is not { } column)
        {
            return null;
        }

        return UnitInRow(row) is { } unit ? new SeriesName(row[column], unit) : SeriesName.FromHeading(row[column]);
    }

    /// <summary>Null if the table has no column of units.</summary>
    private string? UnitInRow(Row row)
    {
        if (columns.Unit is not { } column)
        {
            return null;
        }

        string power = columns.PowerOfTen is { } powerColumn ? row[powerColumn] : "";
        return power is "" or "0" ? row[column] : $"1e{power} {row[column]}";
    }

    /// <summary>From a label such as "CO2 emissions (kt)"; empty if none has one.</summary>
    private string UnitInLabels(Row row)
    {
        IEnumerable<string> inBrackets = columns
            .Labels.Select(column => SeriesName.FromBrackets(row[column])?.Unit)
            .OfType<string>();
        return inBrackets.LastOrDefault(HeadingText.IsPhysicalUnit) ?? "";
    }

    private KeyValuePair<string, string>[] LabelsOf(Row row)
    {
        var labels = Array.ConvertAll(columns.Labels, column => KeyValuePair.Create(header.Keys[column], row[column]));
        return sheet.Name is null ? labels : [new("sheet", sheet.Name), .. labels];
    }
}
