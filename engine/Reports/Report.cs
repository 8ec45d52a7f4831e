using System.Text;
using System.Text.Json;

namespace CouplingEngine.Reports;

/// <summary><c>report.html</c>: the files of <c>Page/</c>, plotly.js and the runs' data, as one page that needs no network.</summary>
internal static class Report
{
    public const string FileName = "report.html";

    /// <summary>Writes the report of one or several finished runs into a folder.</summary>
    /// <returns>Its path.</returns>
    public static string Rebuild(IReadOnlyList<string> runFolders, string folder)
    {
        string[] paths =
        [
            .. runFolders
                .Select(run => Path.TrimEndingDirectorySeparator(Path.GetFullPath(run.Length == 0 ? "." : run)))
                .Distinct(),
        ];
        bool namesDiffer = paths.DistinctBy(Path.GetFileName).Count() == paths.Length;
        SavedRun[] runs =
        [
            .. paths.Select(path =>
                SavedRun.Read(path, namesDiffer ? Path.GetFileName(path) : Path.GetRelativePath(".", path))
            ),
        ];
        RunFolder.Replace(new RunFolder(folder).Location, [Of(runs)]);
        return Path.Combine(folder, FileName);
    }

    /// <summary>A line <c>@NAME</c> of the template stands for the resource of that name, and <c>@runs</c> for the data.</summary>
    internal static OutputFile Of(params SavedRun[] runs) => new(FileName, page =>
        {
            using var template = new StreamReader(Resource("page.html"));
            while (template.ReadLine() is { } line)
            {
                if (line == "@runs")
                {
                    // The default encoder escapes <, > and &, so no text can end the script element that holds it.
                    using var json = new Utf8JsonWriter(page);
                    json.WriteStartObject();
                    json.WriteObjects("runs", runs, run => run.WriteTo(json));
                    json.WriteEndObject();
                }
                else
                {
                    using Stream part = line.StartsWith('@')
                        ? Resource(line[1..])
                        : new MemoryStream(Encoding.UTF8.GetBytes(line + "\n"));
                    part.CopyTo(page);
                }
            }
        });

    private static Stream Resource(string name) => typeof(Report).Assembly.GetManifestResourceStream(name)!;
}
