using System.Text;
using System.Text.Json;

namespace CouplingEngine.Reports;

/// <summary>
/// <c>report.html</c>: the files of <c>Page/</c>, plotly.js and the runs' data, as one page that needs no network.
/// </summary>
internal static class Report
{
    public const string FileName = "report.html";

    /// <summary>Every report has this within its first bytes.</summary>
    private const string Signature = "<title>CouplingEngine report</title>";

    private const int SignatureWithinBytes = 1024;

    /// <summary>Writes the report of one or several finished runs into a folder.</summary>
    /// <returns>Its path.</returns>
    public static string Rebuild(IReadOnlyList<string> runFolders, string folder)
    {
        string[] paths = [.. runFolders.Select(FullPathOf).Distinct()];
        bool namesDiffer = paths.DistinctBy(Path.GetFileName).Count() == paths.Length;
        SavedRun[] runs = [.. paths.Select(path => SavedRun.Read(path, NameOf(path)))];

        string report = Path.Combine(folder, FileName);
        if (Path.Exists(report) && !IsAt(report) && !RunManifest.Read(folder).Files.Contains(FileName))
        {
            throw new InputException(
                $"{report} is no report of couple, and is not replaced. "
                    + "Move it away, or choose another folder with --out."
            );
        }

        var destination = new RunFolder(folder);
        RunFolder.Replace(destination.Location, [Of(runs)]);
        return report;

        string NameOf(string path) => namesDiffer ? Path.GetFileName(path) : Path.GetRelativePath(".", path);
    }

    /// <summary>Whether there is a file at a path, and it is a report that this program wrote.</summary>
    public static bool IsAt(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        try
        {
            using var page = new StreamReader(path);
            Span<char> beginning = stackalloc char[SignatureWithinBytes];
            int length = page.ReadBlock(beginning);
            return beginning[..length].IndexOf(Signature) >= 0;
        }
        catch (Exception error) when (DiskFailure.Is(error))
        {
            return false;
        }
    }

    public static OutputFile Of(params SavedRun[] runs) => new(FileName, page => WritePage(page, runs));

    /// <summary>A folder's path without a separator at its end, so that its last part is its name.</summary>
    public static string FullPathOf(string folder) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Length == 0 ? "." : folder));

    /// <summary>
    /// A line <c>@NAME</c> of the template stands for the resource of that name, <c>@runs</c> for the data, and
    /// <c>@countries</c> for their outlines.
    /// </summary>
    private static void WritePage(Stream page, SavedRun[] runs)
    {
        using var template = new StreamReader(OpenResource("page.html"));
        while (template.ReadLine() is { } line)
        {
            if (line == "@runs")
            {
                WriteData(page, runs);
            }
            else if (line == "@countries")
            {
                WriteCountriesIfUsed(page, runs);
            }
            else if (line.StartsWith('@'))
            {
                using Stream resource = OpenResource(line[1..]);
                resource.CopyTo(page);
            }
            else
            {
                page.Write(Encoding.UTF8.GetBytes(line + "\n"));
            }
        }
    }

    private static void WriteCountriesIfUsed(Stream page, SavedRun[] runs)
    {
        if (runs.Any(run => ChartFile.NamesCountries(run.Charts)))
        {
            using Stream outlines = Geography.OpenOutlines();
            outlines.CopyTo(page);
        }
    }

    private static void WriteData(Stream page, SavedRun[] runs)
    {
        // The default encoder escapes <, > and &, so no text can end the script element that holds it.
        using var json = new Utf8JsonWriter(page);
        json.WriteStartObject();
        json.WriteObjects("runs", runs, run => run.WriteTo(json));
        json.WriteEndObject();
    }

    private static Stream OpenResource(string name) => typeof(Report).Assembly.GetManifestResourceStream(name)!;
}
