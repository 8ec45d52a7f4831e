using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>
/// The series of a file: an IAMC table, a table by year, or a run's results, as delimited text or as a workbook.
/// </summary>
internal sealed class DataFile
{
    private DataFile(string path, List<DataSeries> series, List<string> faults)
    {
        Path = path;
        Series = series;
        Faults = faults;
    }

    public string Path { get; }

    public IReadOnlyList<DataSeries> Series { get; }

    /// <summary>Why some sheets of a workbook could not be read, while others could.</summary>
    public IReadOnlyList<string> Faults { get; }

    /// <summary>Reads a file once, however often it is asked for.</summary>
    public static DataFile Read(FileSource files, string path, ConfigNode? namedAt = null)
    {
        DataFile ReadAndParse() => Parse(files.Read(path, DataLimits.FileBytes, namedAt), path);

        return files.GetOrCreate(path, ReadAndParse);
    }

    /// <param name="path">What messages call the file.</param>
    public static DataFile Parse(byte[] bytes, string path)
    {
        DataFile file = ParseAllowingEmpty(bytes, path);
        if (file.Series.Count > 0)
        {
            return file;
        }

        if (file.Faults.Count > 0)
        {
            throw new InputException(file.Faults[0]);
        }

        throw new InputException(
            $"{path} holds no series. It needs a header with a column 'year' beside columns of numbers, "
                + "or with 'variable' and a column for each year."
        );
    }

    /// <summary>Like <see cref="Parse"/>, but the file may hold no series.</summary>
    public static DataFile ParseAllowingEmpty(byte[] bytes, string path)
    {
        List<DataSeries> allSeries = [];
        List<string> faults = [];
        foreach (Sheet sheet in Sheet.ReadAll(bytes, path))
        {
            int countBefore = allSeries.Count;
            string? sheetFault = new SeriesReader(sheet, allSeries).Read();
            if (sheetFault is not null)
            {
                faults.Add(sheetFault);
                allSeries.RemoveRange(countBefore, allSeries.Count - countBefore);
            }
        }

        string? firstCellFault = allSeries.Find(series => series.Fault is not null)?.Fault;
        allSeries.RemoveAll(IsEmptyOrRemark);
        if (allSeries.Count == 0 && firstCellFault is not null)
        {
            faults.Add(firstCellFault);
        }

        return new DataFile(path, allSeries, faults);
    }

    /// <summary>A column of text beside the years is a remark, not a series.</summary>
    private static bool IsEmptyOrRemark(DataSeries series) =>
        series.Values.Count == 0 && (series.Fault is null || series.IsTextColumn);
}
