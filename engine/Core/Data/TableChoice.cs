using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Sheets;

namespace CouplingEngine.Core.Data;

/// <summary>What a config reads a file as: the values of its key <c>as</c>.</summary>
internal enum DataShape
{
    Series,
    Table,
}

/// <summary>The keys that name a whole table in a file.</summary>
internal sealed class TableChoice : TextKeys
{
    [Description("a CSV, text or xlsx file, relative to this config.")]
    public required string File { get; init; }

    [Description("'table', to read rows and not a series.")]
    public required DataShape As { get; init; }

    [Description("The sheet of a workbook that has several.")]
    public string? Sheet { get; init; }

    /// <summary>The rows as a list of objects.</summary>
    public ConfigNode Read(FileSource files) =>
        files.GetOrCreate($"{File}\0{Sheet}\0{CacheKey}", () => FindTable(files).Read());

    internal TableReader FindTable(FileSource files)
    {
        byte[] bytes = files.Read(File, DataLimits.FileBytes, NodeOf("file"));
        List<string> sheetNames = [];
        List<TableReader> tables = [];
        foreach (Sheet sheet in Sheets.Sheet.ReadAll(bytes, File, this))
        {
            sheetNames.Add(sheet.Name ?? "");
            List<Row> rows = IsWanted(sheet) ? ReadRows(sheet) : [];
            bool hasHeaderAndData = rows.Count > 1;
            if (hasHeaderAndData)
            {
                tables.Add(new TableReader(sheet, rows));
            }
        }

        if (tables.Count == 1)
        {
            return tables[0];
        }

        if (sheetNames.Count > 1)
        {
            string suggestion = Suggestion.For(Sheet ?? "", sheetNames);
            throw Error("sheet", $"name the one sheet of {File} that holds the table. {suggestion}");
        }

        string onSheet = Sheet is null ? "" : $" on a sheet '{Sheet}'";
        throw Error("file", $"{File} holds no table{onSheet}. It needs a header and at least one row.");
    }

    private bool IsWanted(Sheet sheet) =>
        Sheet is null || HeadingText.ToKey(Sheet) == HeadingText.ToKey(sheet.Name ?? "");

    private List<Row> ReadRows(Sheet sheet)
    {
        List<Row> rows = [];
        long cellCount = 0;
        foreach (Row row in sheet.Rows.Where(row => !row.IsComment))
        {
            cellCount += row.Cells.Length;
            TableReader.CheckSize(cellCount, File);
            rows.Add(row);
        }

        return rows;
    }
}
