using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Sheets;
using CouplingEngine.Core.Data.Tables;

namespace CouplingEngine.Core.Data;

/// <summary>
/// The series of a file: IAMC tables, tables by year, or a run's results, as delimited text or as a workbook.
/// </summary>
/// <remarks>
/// <see cref="Sheet"/> splits the file into rows. <see cref="TableFinder"/> sorts them into prose, headers and data.
/// Each <see cref="Header"/> says what its columns hold, <see cref="SeriesReader"/> gathers the values, and
/// <see cref="BlockJoiner"/> joins or tells apart the series of several blocks.
/// </remarks>
internal sealed class DataFile
{
    private readonly List<DataSeries> _series = [];
    private readonly List<string> _faults = [];
    private readonly List<string> _guesses = [];

    private DataFile(string path) => Path = path;

    public string Path { get; }

    public IReadOnlyList<DataSeries> Series => _series;

    /// <summary>Why some tables could not be read, while others could.</summary>
    public IReadOnlyList<string> Faults => _faults;

    /// <summary>How the file was read, in the matters that <see cref="ReadingKeys"/> can decide otherwise.</summary>
    public IReadOnlyList<string> Guesses => _guesses;

    /// <summary>Reads a file once, however often it is asked for with the same keys.</summary>
    public static DataFile Read(FileSource files, string path, ReadingKeys? keys = null, ConfigNode? namedAt = null)
    {
        keys ??= ReadingKeys.None;
        DataFile ReadAndParse() => Parse(files.Read(path, DataLimits.FileBytes, namedAt), path, keys);

        return files.GetOrCreate($"{path}\0{keys.CacheKey}", ReadAndParse);
    }

    /// <summary>Some series, as if a file had no others.</summary>
    public static DataFile Of(string path, IEnumerable<DataSeries> series)
    {
        var file = new DataFile(path);
        file._series.AddRange(series);
        return file;
    }

    /// <param name="path">What messages call the file.</param>
    public static DataFile Parse(byte[] bytes, string path, ReadingKeys? keys = null)
    {
        DataFile file = ParseAllowingEmpty(bytes, path, keys);
        if (file.Series.Count == 0)
        {
            throw new InputException(file.Faults.Count > 0 ? file.Faults[0] : ExplainEmpty(path, keys?.HeaderRow));
        }

        file.CheckHasLabels(keys ?? ReadingKeys.None);
        return file;
    }

    /// <summary>Like <see cref="Parse"/>, but the file may hold no series.</summary>
    public static DataFile ParseAllowingEmpty(byte[] bytes, string path, ReadingKeys? keys = null)
    {
        keys ??= ReadingKeys.None;
        var file = new DataFile(path);
        var counter = new SeriesCounter();
        foreach (Sheet sheet in Sheet.ReadAll(bytes, path, keys))
        {
            file.AddTables(sheet, new TableFinder(sheet, keys, counter).Find());
        }

        file._series.RemoveAll(series => series.Values.Count == 0 && series.Fault is null);
        return file;
    }

    private static string ExplainEmpty(string path, int? headerRow)
    {
        string where = headerRow is null ? "" : $" under row {headerRow}";
        return $"{path} holds no series{where}. It needs a header with a column 'year' beside columns of numbers, "
            + "or with a column for each year. "
            + "If it has one, state \"header_row\", and \"years\": \"down\" or \"across\".";
    }

    private void AddTables(Sheet sheet, List<Table> tables)
    {
        if (sheet.Dialect is { } dialect)
        {
            string mark = sheet.DecimalMark is { } known ? Binder.KeyOf($"{known}") : "not shown by any number";
            _guesses.Add(
                $"{Path}: the separator is {Binder.KeyOf($"{dialect.Separator}")}; the decimal mark is {mark}"
            );
        }

        _guesses.AddRange(tables.Select(table => table.Description).OfType<string>());
        _faults.AddRange(tables.Select(table => table.Fault).OfType<string>());
        _series.AddRange(BlockJoiner.Join([.. tables.SelectMany(table => table.Series)]));
    }

    internal void CheckHasLabels(ReadingKeys keys)
    {
        foreach (string label in keys.Labels)
        {
            string key = Headings.ToKey(label);
            if (!_series.Exists(series => series.Label(key) is not null))
            {
                string suggestion = Suggestion.For(label, _series.Select(series => series.Variable).Distinct());
                throw keys.Error("labels", $"{Path} has no column '{label}'. {suggestion}");
            }
        }
    }
}
