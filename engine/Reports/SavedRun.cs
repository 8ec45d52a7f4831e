using System.Text;
using System.Text.Json;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Reports;

/// <summary>
/// The files of a run from which its report is made. A fresh run and a finished one take the same way.
/// </summary>
/// <param name="Name">What tells it from other runs in a comparison.</param>
internal sealed record SavedRun(string Name, byte[] Manifest, byte[] Charts, ResultsExcerpt Results)
{
    /// <summary>Far more than a run writes. The limit on a config does not hold for what is made from one.</summary>
    public const int MaxJsonBytes = 1 << 30;

    /// <summary>From the files of a run that are about to be written.</summary>
    public static SavedRun FromFiles(string name, IReadOnlyList<OutputFile> files)
    {
        using var results = new MemoryStream(BytesOf(ResultTables.FileName));
        return new SavedRun(
            name,
            BytesOf(RunManifest.FileName),
            BytesOf(ChartFile.FileName),
            ResultsExcerpt.Of(results)
        );

        byte[] BytesOf(string fileName) => files.First(file => file.Name == fileName).ToBytes();
    }

    /// <summary>From the folder of a finished run.</summary>
    public static SavedRun Read(string folder, string name)
    {
        string[] needed = [RunManifest.FileName, ChartFile.FileName, ResultTables.FileName];
        if (needed.FirstOrDefault(file => !File.Exists(Path.Combine(folder, file))) is { } missing)
        {
            throw new InputException(
                $"{folder} holds no finished run: there is no {missing}. Name the output folder of 'couple run'."
            );
        }

        var files = new FileSource();
        byte[] manifest = ReadJson(files, Path.Combine(folder, RunManifest.FileName), RunManifest.Version);
        byte[] charts = ReadJson(files, Path.Combine(folder, ChartFile.FileName), ChartFile.Version);
        ResultsExcerpt results = ReadResults(Path.Combine(folder, ResultTables.FileName));
        return new SavedRun(name, manifest, charts, results);
    }

    /// <summary>Writes the members of the object from which the page draws this run.</summary>
    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        Copy(json, "manifest", Manifest);
        Copy(json, "charts", Charts);

        IReadOnlyList<DataSeries> all = DataFile
            .ParseAllowingEmpty(Results.Bytes, Path.Combine(Name, ResultTables.FileName))
            .Series;
        List<DataSeries> shown = [.. FirstSeries(all)];
        json.WriteBoolean("abridged", shown.Count < all.Count || Results.IsAbridged);
        json.WriteObjects("results", shown, series => WriteSeries(json, series));
    }

    private static byte[] ReadJson(FileSource files, string path, int newestVersion)
    {
        ConfigNode stored = files.ReadJson(path, maxBytes: MaxJsonBytes);
        FormatVersion.Check(stored, newestVersion);

        // Asking for the items refuses anything but a list.
        _ = stored.Require("cases", "Run the config again.").Items;
        return Encoding.UTF8.GetBytes(stored.ToString());
    }

    private static ResultsExcerpt ReadResults(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            return ResultsExcerpt.Of(stream);
        }
        catch (Exception error) when (DiskFailure.Is(error))
        {
            throw new InputException($"Cannot read {path}: {DiskFailure.Reason(error)}.", error);
        }
    }

    /// <summary>Parsed and written again, so that the writer escapes every text.</summary>
    private static void Copy(Utf8JsonWriter json, string name, byte[] source)
    {
        using var document = JsonDocument.Parse(source);
        json.WritePropertyName(name);
        document.WriteTo(json);
    }

    private static IEnumerable<DataSeries> FirstSeries(IEnumerable<DataSeries> all)
    {
        int values = 0;
        foreach (DataSeries series in all)
        {
            values += series.Values.Count;
            if (values > ResultsExcerpt.MaxValues)
            {
                yield break;
            }

            yield return series;
        }
    }

    private static void WriteSeries(Utf8JsonWriter json, DataSeries series)
    {
        json.WriteString("case", series.Label("case"));
        json.WriteString("variable", series.Variable);
        json.WriteString("unit", series.Unit);
        json.WriteNumbers("years", series.Years.Select(year => (double)year));
        if (ElementOf(series) is not var (dimension, label))
        {
            json.WriteNumbers("values", series.Values);
            return;
        }

        json.WriteNumbers("values", series.Values.Select(ChartThinning.Round));
        json.WriteString("dimension", dimension);
        json.WriteString("label", label);
    }

    /// <summary>The dimension and the label of a series; null for one of the world.</summary>
    private static KeyValuePair<string, string>? ElementOf(DataSeries series)
    {
        KeyValuePair<string, string>[] filled = [.. series.Labels.Where(label => label is { Key: not "case", Value: not "" })];
        return filled.Length > 0 ? filled[0] : null;
    }
}
