using System.Text.Json;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Reports;

/// <summary>The files of a run from which its report is made. A fresh run and a finished one take the same way.</summary>
/// <param name="Name">What tells it from other runs in a comparison.</param>
internal sealed record SavedRun(string Name, byte[] Manifest, byte[] Charts, byte[] Results)
{
    /// <summary>More would make the page slow to open. The rest is in <c>results.csv</c>.</summary>
    private const int MostValues = 200_000,
        MostResultBytes = 16 << 20;

    public static SavedRun Of(string name, IReadOnlyList<OutputFile> files)
    {
        return new SavedRun(
            name,
            BytesOf(RunManifest.FileName),
            BytesOf(ChartFile.FileName),
            BytesOf(ResultTables.FileName)
        );

        byte[] BytesOf(string file)
        {
            using var stream = new MemoryStream();
            files.First(output => output.Name == file).Write(stream);
            return stream.ToArray();
        }
    }

    public static SavedRun Read(string folder, string name)
    {
        if (
            new[] { RunManifest.FileName, ChartFile.FileName, ResultTables.FileName }.FirstOrDefault(file =>
                !File.Exists(Path.Combine(folder, file))
            ) is
            { } missing
        )
        {
            throw new InputException(
                $"{folder} holds no finished run: there is no {missing}. Name the output folder of 'couple run'."
            );
        }

        var files = new FileSource();
        return new SavedRun(
            name,
            Checked(RunManifest.FileName, RunManifest.Version),
            Checked(ChartFile.FileName, ChartFile.Version),
            BytesOf(ResultTables.FileName)
        );

        byte[] BytesOf(string file) => files.Read(Path.Combine(folder, file), DataLimits.FileBytes);

        byte[] Checked(string file, int newest)
        {
            ConfigNode stored = files.ReadJson(Path.Combine(folder, file));
            FormatVersion.Check(stored, newest);
            _ = stored.Require("cases", "Run the config again.").Items;
            return System.Text.Encoding.UTF8.GetBytes(stored.ToString());
        }
    }

    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        Copy(json, "manifest", Manifest);
        Copy(json, "charts", Charts);

        ReadOnlySpan<byte> start = Results.AsSpan(0, Math.Min(Results.Length, MostResultBytes));
        start = Results.Length > MostResultBytes ? start[..start.LastIndexOf((byte)'\n')] : start;
        IReadOnlyList<DataSeries> all = DataFile
            .ParseAny(start.ToArray(), Path.Combine(Name, ResultTables.FileName))
            .Series;
        int values = 0;
        List<DataSeries> kept = [.. all.TakeWhile(series => (values += series.Values.Count) <= MostValues)];
        json.WriteBoolean("abridged", kept.Count < all.Count || start.Length < Results.Length);
        json.WriteObjects("results", kept, series =>
        {
            json.WriteString("case", series.Label("case"));
            json.WriteString("variable", series.Variable);
            json.WriteString("unit", series.Unit);
            json.WriteNumbers("years", series.Years.Select(year => (double)year));
            json.WriteNumbers("values", series.Values);
        });
    }

    /// <summary>Parsed and written again, so that the writer escapes every text.</summary>
    private static void Copy(Utf8JsonWriter json, string name, byte[] source)
    {
        using var document = JsonDocument.Parse(source);
        json.WritePropertyName(name);
        document.WriteTo(json);
    }
}
