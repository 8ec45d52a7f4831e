namespace CouplingEngine.Core.Data;

/// <summary>Finds the table in a sheet, beneath any titles and above any footers, and gathers its series.</summary>
/// <param name="allSeries">The series of the whole file, to which this sheet's are added.</param>
internal sealed class SeriesReader(Sheet sheet, List<DataSeries> allSeries)
{
    private readonly HeaderFinder _headerFinder = new(sheet.DecimalMark);
    private readonly Dictionary<string, DataSeries[]> _seriesByLabels = [];
    private string[] _labelNames = [];
    private string? _sheetFault;
    private long _cellCount;

    /// <returns>The fault that spoils the whole sheet, if there is one.</returns>
    public string? Read()
    {
        Header? header = null;
        foreach (Row row in sheet.Rows)
        {
            if (header is null)
            {
                header = _headerFinder.Examine(row);
                if (header is not null)
                {
                    BeginTable(header);
                    AddRow(header, row);
                }
            }
            else if (!row.IsComment && !RepeatsHeader(header, row))
            {
                AddRow(header, row);
            }
        }

        return _sheetFault;
    }

    private static bool RepeatsHeader(Header header, Row row) => row.Cells.SequenceEqual(header.Row.Cells);

    /// <summary>A footer that adds up or averages the rows above it.</summary>
    private static bool IsTotal(Header header, Row row)
    {
        if (HeadingText.ToKey(row[0]) is not ("total" or "sum" or "mean" or "average"))
        {
            return false;
        }

        if (header.VariableColumn is { } variableColumn)
        {
            return row[variableColumn] == "";
        }

        return header.YearColumn == 0;
    }

    private void BeginTable(Header header)
    {
        if (header.FindMalformedYear() is { } heading)
        {
            _sheetFault =
                $"{sheet.PlaceOf(header.Row.Number)}: the heading '{heading}' is not a whole year. "
                + "Correct it, or remove the column.";
        }

        IEnumerable<string> columnNames = header.LabelColumns.Select(column => header.Keys[column]);
        _labelNames = sheet.IsInWorkbook ? ["sheet", .. columnNames] : [.. columnNames];
    }

    private void AddRow(Header header, Row row)
    {
        if (!header.IsDataRow(row) || IsTotal(header, row) || !TryReadYear(header, row, out int? rowYear))
        {
            return;
        }

        _cellCount += header.Keys.Length;
        if (_cellCount > DataLimits.Cells)
        {
            throw DataLimits.Exceeded(sheet.PlaceOf(row.Number), DataLimits.Cells, "cells");
        }

        DataSeries[] series = FindOrCreateSeries(header, row);
        if (!HasRightWidth(header, row))
        {
            RecordWrongWidth(header, row, series);
            return;
        }

        for (int i = 0; i < header.ValueColumns.Length; i++)
        {
            int column = header.ValueColumns[i];
            DataSeries target = header.IsWide ? series[0] : series[i];
            target.Add(rowYear ?? header.Years[column], row[column], row.Number);
        }
    }

    /// <summary>A cell that should be a year and is not spoils the sheet.</summary>
    /// <param name="year">Null in a wide table, and for a scalar: a named variable whose year is empty.</param>
    private bool TryReadYear(Header header, Row row, out int? year)
    {
        year = null;
        if (header.YearColumn is not { } yearColumn)
        {
            return true;
        }

        string cell = row[yearColumn];
        year = NumberParser.ParseYear(cell);
        bool isScalar = cell == "" && header.VariableColumn is not null;
        if (year is not null || isScalar)
        {
            return true;
        }

        _sheetFault ??=
            $"{sheet.PlaceOf(row.Number)}: '{cell}' is not a whole year. "
            + "Give one row for each year, and begin any other row with #.";
        return false;
    }

    /// <summary>In text, a stray separator or an unseen empty cell would shift values into the wrong column.</summary>
    private bool HasRightWidth(Header header, Row row)
    {
        if (sheet.IsAligned)
        {
            return row.Width == header.Row.Width;
        }

        return sheet.IsInWorkbook || row.Width <= header.Row.Cells.Length;
    }

    private static void RecordWrongWidth(Header header, Row row, DataSeries[] series)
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
    private DataSeries[] FindOrCreateSeries(Header header, Row row)
    {
        RowLabels labels = LabelsOf(header, row);
        string key = string.Join('\0', [labels.Variable, labels.Unit, .. labels.Others]);
        if (_seriesByLabels.TryGetValue(key, out DataSeries[]? series))
        {
            return series;
        }

        series = header.IsWide ? [CreateRowSeries(header, row, labels)] : CreateColumnSeries(header, row, labels);
        allSeries.AddRange(series);
        if (allSeries.Count > DataLimits.Series)
        {
            throw DataLimits.Exceeded(sheet.PlaceOf(row.Number), DataLimits.Series, "series");
        }

        _seriesByLabels[key] = series;
        return series;
    }

    private RowLabels LabelsOf(Header header, Row row)
    {
        string? variable = header.VariableColumn is null ? null : row[header.VariableColumn.Value];
        string? unit = header.UnitColumn is null ? null : row[header.UnitColumn.Value];
        IEnumerable<string> cells = header.LabelColumns.Select(column => row[column]);
        string[] others = sheet.Name is null ? [.. cells] : [sheet.Name, .. cells];
        return new RowLabels(variable, unit, others);
    }

    private DataSeries CreateRowSeries(Header header, Row row, RowLabels labels)
    {
        string variable = labels.Variable ?? "value";
        var series = new DataSeries(sheet, row.Number, _labelNames, labels.Others, variable, labels.Unit ?? "");
        int filledCells = header.ValueColumns.Count(column => row[column].Length > 0);
        series.Reserve(filledCells);
        return series;
    }

    private DataSeries[] CreateColumnSeries(Header header, Row row, RowLabels labels)
    {
        var series = new DataSeries[header.ValueColumns.Length];
        for (int i = 0; i < series.Length; i++)
        {
            int column = header.ValueColumns[i];
            string heading = header.Row[column];
            var (variable, headingUnit) = HeadingText.SplitOffUnit(heading);
            if (labels.Variable is not null)
            {
                variable = series.Length == 1 ? labels.Variable : $"{labels.Variable}|{variable}";
            }

            string unit = labels.Unit ?? headingUnit ?? UnitBeneathHeading(column);
            series[i] = new DataSeries(sheet, row.Number, _labelNames, labels.Others, variable, unit)
            {
                Heading = heading,
            };
        }

        return series;
    }

    /// <summary>Empty if there is none.</summary>
    private string UnitBeneathHeading(int column)
    {
        string text = _headerFinder.UnitsRow?[column].Trim('(', ')', '[', ']') ?? "";
        return HeadingText.IsUnitInHeading(text) ? text : "";
    }

    /// <summary>The cells of a row that say which series it belongs to.</summary>
    /// <param name="Variable">Null if the table has no such column.</param>
    /// <param name="Unit">Null if the table has no such column.</param>
    private readonly record struct RowLabels(string? Variable, string? Unit, string[] Others);
}
