namespace CouplingEngine.Core.Data;

/// <summary>Finds the table in a sheet, beneath any titles and above any footers, and gathers its series.</summary>
internal sealed class SeriesReader(Sheet sheet, List<DataSeries> all)
{
    private readonly Dictionary<string, DataSeries[]> _byLabels = [];
    private Header? _header;
    private Row? _above,
        _units;
    private string[]? _labelNames;
    private string? _fault;
    private long _cells;

    /// <returns>The fault that spoils the whole sheet, if there is one.</returns>
    public string? Read()
    {
        foreach (Row row in sheet.Rows)
        {
            bool isData = _labelNames is null
                ? StartsData(row)
                : !row.IsComment && !row.Cells.SequenceEqual(_header!.Row.Cells);
            if (isData)
            {
                Add(_header!, row);
            }
        }

        return _fault;
    }

    /// <summary>Of the rows that could be the header, the last before the data is.</summary>
    private bool StartsData(Row row)
    {
        if (Header.Of(row) is { } header && !OnlyResembles(header, row))
        {
            (_header, _units) = (header, null);
            return false;
        }

        bool holdsData =
            !row.IsComment
            && (_header ??= Header.Above(row, _above, sheet.Mark)) is { } found
            && HasNumbers(found, row);
        if (holdsData)
        {
            _fault = _header!.SpoiledYear is { } heading
                ? $"{sheet.Place(_header.Row.Number)}: the heading '{heading}' is not a whole year. Correct it, or remove the column."
                : null;
            _labelNames =
            [
                .. sheet.Name is null ? [] : new[] { "sheet" },
                .. _header.LabelColumns.Select(column => _header.Keys[column]),
            ];
        }
        else
        {
            (_above, _units) = (row, _units ?? (_header is { YearColumn: not null } && row.Width > 1 ? row : null));
        }

        return holdsData;
    }

    /// <summary>A row of data can hold a label such as "region" beside a year.</summary>
    private bool OnlyResembles(Header header, Row row) =>
        _header is not null
        && !row.IsComment
        && (
            (_header is { IsLong: true, Row.IsComment: false } && HasNumbers(_header, row))
            || row.Cells.Count(IsNumber) > header.Years.Count(year => year is not null)
        );

    private bool IsNumber(string cell) => NumberParser.Parse(cell, sheet.Mark) is not null;

    /// <summary>A number that is ambiguous counts, so that its row is refused and not passed over.</summary>
    private static bool HasNumbers(Header header, Row row)
    {
        IEnumerable<string> values = header
            .ValueColumns.TakeWhile(column => column < row.Cells.Length)
            .Select(column => row[column]);
        return values.Any(cell => NumberParser.Parse(cell, DecimalMark.Point) is not null)
            || (
                header.YearColumn is { } years
                    ? NumberParser.Year(row[years]) is not null && values.Any(cell => cell.Length > 0)
                    : values.Any(cell => cell is [>= '0' and <= '9', ..])
            );
    }

    /// <summary>A footer that adds up the rows above it.</summary>
    private static bool IsSum(Header header, Row row) =>
        Header.KeyOf(row[0]) is "total" or "sum" or "mean" or "average"
        && (header.VariableColumn < 0 ? header.YearColumn == 0 : row[header.VariableColumn] == "");

    private void Add(Header header, Row row)
    {
        if (!HasNumbers(header, row) || IsSum(header, row))
        {
            return;
        }

        int? year = header.YearColumn is { } years ? NumberParser.Year(row[years]) : null;
        if (header.YearColumn is { } column && year is null && !(row[column] == "" && header.VariableColumn >= 0))
        {
            _fault ??=
                $"{sheet.Place(row.Number)}: '{row[column]}' is not a whole year. Give one row for each year, and begin any other row with #.";
            return;
        }

        if ((_cells += header.Keys.Length) > DataLimits.Cells)
        {
            throw DataLimits.Exceeded(sheet.Place(row.Number), DataLimits.Cells, "cells");
        }

        DataSeries[] series = SeriesOf(header, row);
        bool fits = sheet.IsAligned
            ? row.Width == header.Row.Width
            : sheet.Name is not null || row.Width <= header.Row.Cells.Length;
        for (int i = 0; i < header.ValueColumns.Length; i++)
        {
            DataSeries target = series[header.YearColumn is null ? 0 : i];
            if (fits)
            {
                target.Add(year ?? header.Years[header.ValueColumns[i]], row[header.ValueColumns[i]], row.Number);
            }
            else if (target.Fault is null)
            {
                target.Refuse(
                    row.Number,
                    $"the row has {row.Width} cells, but the header in row {header.Row.Number} has {header.Row.Width}. Give each column one cell, and quote any that holds the separator."
                );
            }
        }
    }

    /// <summary>The series to which a row's values belong: one in a wide table, and otherwise one for each column of values.</summary>
    private DataSeries[] SeriesOf(Header header, Row row)
    {
        string[] labels =
        [
            .. sheet.Name is null ? [] : new[] { sheet.Name },
            .. header.LabelColumns.Select(column => row[column]),
        ];
        string? variable = header.VariableColumn < 0 ? null : row[header.VariableColumn],
            unit = header.UnitColumn < 0 ? null : row[header.UnitColumn];
        string key = string.Join('\0', [variable, unit, .. labels]);
        if (_byLabels.TryGetValue(key, out DataSeries[]? series))
        {
            return series;
        }

        if (header.YearColumn is null)
        {
            series = [new DataSeries(sheet, row.Number, _labelNames!, labels, variable ?? "value", unit ?? "")];
            series[0].Reserve(header.ValueColumns.Count(column => row[column].Length > 0));
        }
        else
        {
            series = Array.ConvertAll(header.ValueColumns, column =>
            {
                var (name, bracketed) = Header.Split(header.Row[column]);
                name =
                    variable is null ? name
                    : header.ValueColumns.Length == 1 ? variable
                    : $"{variable}|{name}";
                string beneath = Header.UnitOf(_units?[column].Trim('(', ')', '[', ']') ?? "");
                return new DataSeries(
                    sheet,
                    row.Number,
                    _labelNames!,
                    labels,
                    name,
                    unit ?? (bracketed.Length > 0 ? bracketed : beneath)
                )
                {
                    Heading = header.Row[column],
                };
            });
        }

        all.AddRange(series);
        return all.Count <= DataLimits.Series
            ? _byLabels[key] = series
            : throw DataLimits.Exceeded(sheet.Place(row.Number), DataLimits.Series, "series");
    }
}
