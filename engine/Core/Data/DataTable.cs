using System.ComponentModel;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Rows under named columns. A config writes one as a list of objects, or as <c>{ "file": "x.csv", "as": "table" }</c>, which becomes
/// such a list. A property of this type in a class of keys takes either.
/// </summary>
internal sealed class DataTable
{
    private readonly ConfigNode _list;

    private DataTable(ConfigNode list) =>
        (_list, Columns) = (list, [.. list.Items.SelectMany(row => row.AllMembers.Keys).Distinct()]);

    /// <summary>Those of a file are in lower case, with underscores for spaces.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>Objects whose members are numbers or texts, and know their file and row. An empty cell is null.</summary>
    public IReadOnlyList<ConfigNode> Rows => _list.Items;

    public static DataTable Of(ConfigNode rows) =>
        rows.IsList
            ? new DataTable(rows)
            : throw rows.Expected("""a list of rows, or { "file": "table.csv", "as": "table" },""");

    /// <summary>The column of a name, without regard to case and spacing; null if there is none.</summary>
    public string? Find(string name) =>
        Columns.Contains(name) ? name : Columns.FirstOrDefault(column => Header.KeyOf(column) == Header.KeyOf(name));

    /// <summary>The cells of a column, none of which may be empty.</summary>
    public ConfigNode[] Column(string name)
    {
        string column = Find(name)
            ?? throw _list.Error($"the table has no column '{name}'. {Suggestion.For(name, Columns)}");
        return [.. Rows.Select(row => row.Require(column, "Fill it in, or remove the row."))];
    }

    public double[] Numbers(string name) => Array.ConvertAll(Column(name), cell => cell.Number);
}

internal enum DataShape
{
    Series,
    Table,
}

/// <summary>The keys that name a whole table in a file.</summary>
internal sealed class TableChoice : ConfigSection
{
    [Description("a CSV, text or xlsx file, relative to this config.")]
    public required string File { get; init; }

    [Description("'table', to read rows and not a series.")]
    public required DataShape As { get; init; }

    [Description("The sheet of a workbook that has several.")]
    public string? Sheet { get; init; }

    /// <summary>The rows as a list of objects.</summary>
    public ConfigNode Read(FileSource files) => files.Once($"{File}\0{Sheet}", () =>
        {
            List<(Sheet Sheet, List<Row> Rows)> sheets =
            [
                .. Data
                    .Sheet.AllOf(files.Read(File, DataLimits.FileBytes, NodeOf("file")), File)
                    .Select(sheet => (sheet, RowsOf(sheet))),
            ];
            return sheets.FindAll(sheet => sheet.Rows.Count > 1) switch
            {
                [var (sheet, rows)] => ListOf(sheet, rows),
                _ when sheets.Count > 1 => throw Error(
                    "sheet",
                    $"name the one sheet of {File} that holds the table. {Suggestion.For(Sheet ?? "", sheets.Select(sheet => sheet.Sheet.Name!))}"
                ),
                _ => throw Error(
                    "file",
                    $"{File} holds no table{(Sheet is null ? "" : $" on a sheet '{Sheet}'")}. It needs a header and at least one row."
                ),
            };
        });

    private List<Row> RowsOf(Sheet sheet)
    {
        long cells = 0;
        return Sheet is not null && Header.KeyOf(Sheet) != Header.KeyOf(sheet.Name ?? "")
            ? []
            :
            [
                .. sheet
                    .Rows.Where(row => !row.IsComment)
                    .Select(row =>
                        (cells += row.Cells.Length) <= DataLimits.TableCells
                            ? row
                            : throw DataLimits.Exceeded(File, DataLimits.TableCells, "cells in a table")
                    ),
            ];
    }

    private static ConfigNode ListOf(Sheet sheet, List<Row> rows)
    {
        // Titles and footers are rows that fill only their first cell, or less than half of the table's width.
        int widest = rows.Max(row => row.Width);
        Row header = rows.First(row => 2 * row.Width > widest);
        int last = rows.FindLastIndex(row =>
            row.Width > 1 || widest == 1 || NumberParser.Parse(row[0], sheet.Mark) is not null
        );
        string[] columns = [.. header.Cells.Select(Header.KeyOf)];
        if (
            columns
                .Where(column => column.Length > 0)
                .CountBy(column => column)
                .FirstOrDefault(column => column.Value > 1)
                .Key is
            { } twice
        )
        {
            throw new InputException($"{sheet.Place(header.Number)}: two columns are called '{twice}'. Rename one.");
        }

        var file = new Origin(
            sheet.Name is null ? sheet.Path : $"{sheet.Path}, sheet '{sheet.Name}'",
            Line: header.Number
        );
        int[] named = [.. Enumerable.Range(0, columns.Length).Where(column => columns[column].Length > 0)];
        List<Row> body = [.. rows.Take(last + 1).Where(row => row.Number > header.Number)];
        return (long)body.Count * named.Length <= DataLimits.TableCells
            ? ConfigNode.Of(body.Select(ObjectOf), file)
            : throw DataLimits.Exceeded(sheet.Path, DataLimits.TableCells, "cells in a table");

        ConfigNode ObjectOf(Row row) =>
            row.Width <= columns.Length
                ? ConfigNode.Of(
                    named.Select(column =>
                        KeyValuePair.Create(
                            columns[column],
                            CellOf(row[column], file with { Path = columns[column], Line = row.Number })
                        )
                    ),
                    file with
                    {
                        Line = row.Number,
                    }
                )
                : throw new InputException(
                    $"{sheet.Place(row.Number)}: the row has {row.Width} cells, but the header in row {header.Number} has {columns.Length}. Quote any cell that holds the separator."
                );

        // Words such as "none" may name a choice, so only an empty cell is missing.
        ConfigNode CellOf(string cell, Origin origin) =>
            cell.Length == 0 ? ConfigNode.Null(origin)
            : NumberParser.Parse(cell, sheet.Mark) is { } number && double.IsFinite(number)
                ? ConfigNode.Of(number, origin)
            : ConfigNode.Of(cell, origin);
    }
}
