using System.Text.Encodings.Web;
using System.Text.Json;

namespace CouplingEngine.Cli;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var command = new Command(
            "schema",
            "Print the JSON Schema of configs for the installed modules, for editors to complete and check them."
        )
        {
            CommonOptions.Plugins,
        };
        command.SetAction(parsed =>
        {
            using Stream output = Console.OpenStandardOutput();
            using var writer = new Utf8JsonWriter(
                output,
                new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            );
            Experiment.SchemaFor(CommonOptions.Catalog(parsed)).WriteTo(writer);
        });
        return command;
    }
}
