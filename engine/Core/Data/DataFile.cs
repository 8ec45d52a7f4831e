using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>The series of a file: an IAMC table, a plain table of years, or a run's results, as delimited text or as a workbook.</summary>
internal sealed class DataFile
{
    private DataFile(string path, List<DataSeries> series, List<string> faults) =>
        (Path, Series, Faults) = (path, series, faults);

    public string Path { get; }

    public IReadOnlyList<DataSeries> Series { get; }

    /// <summary>Why some sheets of a workbook could not be read, while others could.</summary>
    public IReadOnlyList<string> Faults { get; }

    /// <summary>Reads a file once, however often it is asked for.</summary>
    public static DataFile Read(FileSource files, string path, ConfigNode? namedAt = null) =>
        files.Once(path, () => Parse(files.Read(path, DataLimits.FileBytes, namedAt), path));

    /// <param name="path">What messages call the file.</param>
    public static DataFile Parse(byte[] bytes, string path) =>
        ParseAny(bytes, path) is var file && file.Series.Count > 0
            ? file
            : throw new InputException(
                file.Faults is [var fault, ..]
                    ? fault
                    : $"{path} holds no series. It needs a header with a column 'year' beside columns of numbers, or with 'variable' and a column for each year."
            );

    /// <summary>Like <see cref="Parse"/>, but the file may hold no series.</summary>
    public static DataFile ParseAny(byte[] bytes, string path)
    {
        (List<DataSeries> series, List<string> faults) = ([], []);
        foreach (Sheet sheet in Sheet.AllOf(bytes, path))
        {
            int before = series.Count;
            if (new SeriesReader(sheet, series).Read() is { } fault)
            {
                faults.Add(fault);
                series.RemoveRange(before, series.Count - before);
            }
        }

        // A column of text beside the years is a remark, not a series.
        string? text = series.Select(found => found.Fault).FirstOrDefault(fault => fault is not null);
        series.RemoveAll(found => found.Values.Count == 0 && (found.Fault is null || found.IsText));
        return new DataFile(path, series, series.Count == 0 && text is not null ? [.. faults, text] : faults);
    }
}
