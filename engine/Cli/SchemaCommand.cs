using System.Text.Encodings.Web;
using System.Text.Json;

namespace CouplingEngine.Cli;

/// <summary><c>couple schema</c>: prints the JSON Schema of configs.</summary>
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
        command.SetAction(Print);
        return command;
    }

    private static void Print(ParseResult parsed)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using Stream output = Console.OpenStandardOutput();
        using var writer = new Utf8JsonWriter(output, options);
        Experiment.SchemaFor(CommonOptions.Catalog(parsed)).WriteTo(writer);
    }
}
