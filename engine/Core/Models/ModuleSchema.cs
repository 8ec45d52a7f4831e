using System.Text.Json.Nodes;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>JSON Schema for the <c>modules</c> of a config, from what the installed modules declare.</summary>
internal static class ModuleSchema
{
    public static JsonObject Of(ModuleCatalog catalog)
    {
        var variants = new Dictionary<string, JsonObject>();
        foreach (ModuleEntry entry in catalog.Modules)
        {
            try
            {
                variants[entry.Name] = Of(entry, ReflectedModule.Of(entry, ConfigNode.Empty(new Origin("schema"))));
            }
            catch (InputException error)
            {
                Serilog.Log.Warning("{Problem:l}", error.Message);
            }
        }

        return Schema.MapOf(Schema.Variants("use", variants));
    }

    private static JsonObject Of(ModuleEntry entry, ReflectedModule reflected) =>
        Schema
            .Section([
                .. reflected.Configurable.Select(declaration =>
                    (declaration.Name, Of(declaration), (string?)Describe(declaration))
                ),
                (
                    "preset",
                    Schema.AnyOf(
                        Schema.Choice(Preset.NamesFor(entry).DefaultIfEmpty("")),
                        Schema.Of(typeof(string)).And("pattern", @"\.json$")
                    ),
                    "A named set of values, or the path of a file with one."
                ),
                (
                    "connect",
                    Schema.Of(typeof(Dictionary<string, string>)),
                    "For an input, the quantity to read in place of the one of its name."
                ),
                ("start", Schema.Of(typeof(int)), "The module's first year."),
                ("step", Schema.Number(1, 1000, "integer"), "The module's years per period."),
                ("end", Schema.Of(typeof(int)), "The year in which the module's last period begins."),
            ])
            .And("description", entry.Description);

    private static JsonObject OrLikeAnInput(double min, double max) =>
        Schema.AnyOf(Schema.OrByYear(Schema.Number(min, max)), Needing("file"), Needing("values"));

    private static JsonObject Needing(string key) => new() { ["type"] = "object", ["required"] = new JsonArray(key) };

    private static string Describe(Declaration declaration) =>
        declaration.UnitText() is { Length: > 0 } unit
            ? $"{declaration.Description} [{unit}]"
            : declaration.Description;

    private static JsonObject Of(Declaration declaration) =>
        declaration switch
        {
            Parameter parameter => OrLikeAnInput(parameter.Min, parameter.Max),
            ParameterList list => Schema.OrByYear(Schema.ListOf(Schema.Number(list.Min, list.Max))),
            Series series => OrLikeAnInput(series.Min, series.Max),
            Control control => OrLikeAnInput(control.Min, control.Max),
            Setting setting when setting.Type == typeof(int) || setting.Type == typeof(double) => Schema.Number(
                setting.Min,
                setting.Max,
                setting.Type == typeof(int) ? "integer" : "number"
            ),
            Setting { Type.IsArray: true } rows => Schema.AnyOf(Schema.Of(rows.Type), Needing("file")),
            _ => Schema.Of(((Setting)declaration).Type),
        };
}
