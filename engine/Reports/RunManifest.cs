using System.Text.Encodings.Web;
using System.Text.Json;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Reports;

/// <summary><c>run.json</c>: how a run ended, and all that is needed to repeat it.</summary>
internal static class RunManifest
{
    public const string FileName = "run.json";
    public const int Version = 1;

    /// <param name="files">The other files of the folder.</param>
    public static OutputFile Of(RunRecord run, IEnumerable<string> files) => new(FileName, stream =>
        {
            using var json = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            );
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            json.WriteString("outcome", Binder.KeyOf(run.Outcome.ToString()));
            json.WriteString("program", RunRecord.ProgramVersion);
            json.WriteString("commit", RunRecord.ProgramCommit);
            json.WriteString("started", run.Started);
            json.WriteNumber("seed", run.Config["seed"]?.WholeNumber ?? 0);
            json.WriteObjects("warnings", run.Warnings, warning =>
            {
                json.WriteString("message", warning.Text);
                json.WriteTexts("cases", warning.Cases);
            });
            WriteList(json, "cases", run.Cases, studyCase =>
                [
                    ("name", studyCase.Name),
                    ("outcome", Binder.KeyOf(studyCase.Result.Outcome.ToString())),
                    ("summary", studyCase.Result.Summary),
                    ("seconds", Math.Round(studyCase.Duration.TotalSeconds, 3)),
                    .. studyCase.Result.Notes.Select(note => (note.Key, (Cell)note.Value)),
                ]
            );
            WriteList(json, "plugins", run.Plugins, plugin =>
                [("name", plugin.Name), ("version", plugin.Version), ("sha256", plugin.Hash)]
            );
            WriteList(json, "data", run.Files.OrderBy(file => file.Key, StringComparer.Ordinal), file =>
                [("path", file.Key), ("sha256", file.Value)]
            );
            WriteList(json, "files", files, file => [("name", file)]);
            json.WritePropertyName("config");
            run.Config.WriteTo(json);
            json.WriteEndObject();
        });

    /// <summary>Whether the run in a folder was done, and which files are its own, a report built later included. A folder without a readable record has neither.</summary>
    public static (bool IsDone, string[] Files) Read(string folder)
    {
        try
        {
            ConfigNode manifest = new FileSource().ReadJson(Path.Combine(folder, FileName));
            return (
                manifest["outcome"]?.Text == Binder.KeyOf(nameof(Outcome.Done)),
                [
                    .. manifest["files"]?.Items.Select(file => Path.GetFileName(file["name"]?.Text ?? "")) ?? [],
                    Report.FileName,
                ]
            );
        }
        catch (InputException)
        {
            return (false, []);
        }
    }

    private static void WriteList<T>(
        Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Func<T, (string Key, Cell Value)[]> members
    ) => json.WriteObjects(name, items, item =>
        {
            foreach (var (key, value) in members(item))
            {
                if (value.Number is { } number)
                {
                    json.WriteNumber(key, number);
                }
                else
                {
                    json.WriteString(key, value.Text);
                }
            }
        });
}
