using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Sheets;
using CouplingEngine.Core.Data.Tables;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Turns the rows of a sheet into a config's list of objects. It passes over titles and footers, which are rows that
/// fill only their first cell, or no more than half of the table's width.
/// </summary>
/// <param name="rows">The sheet's rows without its comments.</param>
internal sealed class TableReader(Sheet sheet, List<Row> rows)
{
    public static void CheckSize(long cellCount, string path)
    {
        if (cellCount > DataLimits.TableCells)
        {
            throw DataLimits.Exceeded(path, DataLimits.TableCells, "cells in a table");
        }
    }

    public ConfigNode Read()
    {
        var (header, columns, body) = FindParts();
        var origin = new Origin(sheet.Place, Line: header.Number);
        List<ConfigNode> objects = [];
        foreach (Row row in body)
        {
            CheckWidth(row, header);
            objects.Add(ReadRow(row, columns, origin with { Line = row.Number }));
        }

        return ConfigNode.Of(objects, origin);
    }

    /// <summary>Each cell as a series of one value, with the other cells of its row as labels.</summary>
    public List<DataSeries> ReadCells()
    {
        var (header, columns, body) = FindParts();
        var block = new Block(header.Number, Title: null, HasOwnHeader: true);
        Column? unitColumn = Array.Find(columns, column => Headings.ToKey(column.Key) == Headings.Unit);
        SeriesName[] names = Array.ConvertAll(columns, column => SeriesName.FromHeading(header[column.Index]));
        List<DataSeries> cells = [];
        foreach (Row row in body)
        {
            CheckWidth(row, header);
            var labels = Array.ConvertAll(columns, column => KeyValuePair.Create(column.Key, row[column.Index]));
            foreach (var (column, name) in columns.Zip(names))
            {
                SeriesName withUnit = unitColumn is null ? name : new SeriesName(name.Variable, row[unitColumn.Index]);
                var cell = new DataSeries(sheet, row.Number, block, withUnit, labels)
                {
                    FullName = header[column.Index],
                    IsColumn = true,
                };
                cell.Add(year: null, row[column.Index], row.Number);
                cells.Add(cell);
            }
        }

        return cells.FindAll(cell => cell.Values.Count > 0 || cell.Fault is not null);
    }

    private (Row Header, Column[] Columns, List<Row> Body) FindParts()
    {
        int tableWidth = rows.Max(row => row.Width);
        Row header = rows.First(row => 2 * row.Width > tableWidth);
        Column[] columns = NamedColumnsOf(header);

        int lastDataRow = rows.FindLastIndex(row => !IsFooter(row, tableWidth));
        List<Row> body = [.. rows.Take(lastDataRow + 1).Where(row => row.Number > header.Number)];
        CheckSize((long)body.Count * columns.Length, sheet.Path);
        return (header, columns, body);
    }

    private bool IsFooter(Row row, int tableWidth) =>
        row.Width <= 1 && tableWidth != 1 && NumberParser.Parse(row[0], sheet.DecimalMark) is null;

    private Column[] NamedColumnsOf(Row header)
    {
        var allColumns = header.Cells.Select((heading, index) => new Column(HeadingText.ToKey(heading), index));
        Column[] named = [.. allColumns.Where(column => column.Key.Length > 0)];
        foreach (var (key, count) in named.CountBy(column => column.Key))
        {
            if (count > 1)
            {
                string place = sheet.PlaceOf(header.Number);
                throw new InputException($"{place}: two columns are called '{key}'. Rename one.");
            }
        }

        return named;
    }

    private void CheckWidth(Row row, Row header)
    {
        if (row.Width > header.Cells.Length)
        {
            throw new InputException(
                $"{sheet.PlaceOf(row.Number)}: the row has {row.Width} cells, but the header in row {header.Number} "
                    + $"has {header.Cells.Length}. Quote any cell that holds the separator."
            );
        }
    }

    private ConfigNode ReadRow(Row row, Column[] columns, Origin origin)
    {
        var members = new KeyValuePair<string, ConfigNode>[columns.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            Column column = columns[i];
            ConfigNode cell = ReadCell(row[column.Index], origin with { Path = column.Key });
            members[i] = KeyValuePair.Create(column.Key, cell);
        }

        return ConfigNode.Of(members, origin);
    }

    private ConfigNode ReadCell(string cell, Origin origin)
    {
        // Words such as "none" may name a choice, so only an empty cell is missing.
        if (cell.Length == 0)
        {
            return ConfigNode.Null(origin);
        }

        if (cell == CellText.UnsavedFormula)
        {
            throw ConfigNode.Null(origin).Error(NumberParser.ExplainFailure(cell));
        }

        DecimalMark? mark = sheet.DecimalMark;
        double? parsed = sheet.ParseNumber(cell) ?? NumberParser.ParsePercentage(cell, mark)?.Share;
        if (parsed is { } number && double.IsFinite(number))
        {
            return ConfigNode.Of(number, origin);
        }

        return ConfigNode.Of(cell, origin);
    }

    private sealed record Column(string Key, int Index);
}
