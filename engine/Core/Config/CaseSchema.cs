using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Config;

/// <summary>
/// The JSON Schema of a case, whose keys are paths into the config. A path is checked as far as the key of a section,
/// as in <c>study.draws</c> or <c>modules.NAME.sensitivity</c>. A case does not say which study or module it changes,
/// so what fits any of them passes.
/// </summary>
internal sealed class CaseSchema
{
    private const string AnyName = @"[^.\[]+";
    private const string FurtherKeys = @"[.\[]";
    private const string AnyKeyOfModule = $@"^modules\.{AnyName}\.";

    /// <summary>For each pattern of a path, the places in the schema of which its value has to fit one.</summary>
    private readonly Dictionary<string, List<JsonNode>> _places = [];

    /// <summary>The patterns of paths that may go on in any way.</summary>
    private readonly HashSet<string> _openEnded = [];

    /// <param name="config">The finished schema of a config, which the result refers to as the document's root.</param>
    public static JsonObject For(JsonObject config)
    {
        var paths = new CaseSchema();
        foreach (var (key, schema) in config["properties"]!.AsObject().Where(member => member.Key != "cases"))
        {
            paths.AddSection(Regex.Escape(key), schema!);
        }

        return paths.Build();
    }

    /// <summary>
    /// The constants of a formula have names of the user's choice, so a case may set any key of a module. This rule for
    /// the whole config takes that back where it has no formula.
    /// </summary>
    /// <param name="ofCase">What <see cref="For"/> has given.</param>
    public static JsonObject KnownKeysUnlessFormulas(JsonObject ofCase)
    {
        static JsonObject ForEachIn(string section, JsonObject entry) =>
            new()
            {
                ["properties"] = new JsonObject { [section] = new JsonObject { ["additionalProperties"] = entry } },
            };

        var patterns = ofCase["patternProperties"]!.AsObject().Select(member => member.Key);
        string knownPaths = string.Join('|', patterns.Where(pattern => pattern != AnyKeyOfModule));
        var isNoFormula = new JsonObject { ["not"] = Schema.WithKey(FormulaEntry.Key) };
        var hasKnownPaths = new JsonObject { ["propertyNames"] = new JsonObject { ["pattern"] = knownPaths } };
        return new JsonObject
        {
            ["if"] = ForEachIn("modules", isNoFormula),
            ["then"] = ForEachIn("cases", hasKnownPaths),
        };
    }

    /// <summary>The forms that a value may take: its alternatives but null, and its variants.</summary>
    private static IEnumerable<JsonNode> FormsOf(JsonNode schema)
    {
        if (schema["anyOf"] is JsonArray alternatives)
        {
            return alternatives.Where(form => (string?)form!["type"] != "null").SelectMany(form => FormsOf(form!));
        }

        return schema["allOf"] is JsonArray variants ? variants.Select(variant => variant!["then"]!) : [schema];
    }

    /// <summary>The JSON Pointer to a place.</summary>
    private static string PointerTo(JsonNode place)
    {
        if (place.Parent is null)
        {
            return "#";
        }

        string key = place.Parent is JsonArray ? $"{place.GetElementIndex()}" : place.GetPropertyName();
        return $"{PointerTo(place.Parent)}/{Uri.EscapeDataString(key)}";
    }

    private void AddSection(string path, JsonNode schema)
    {
        AddPlace(path, schema);
        foreach (JsonNode form in FormsOf(schema))
        {
            if (form["properties"] is JsonObject members)
            {
                AddMembers(path, members);
            }
            else if (form["additionalProperties"] is JsonObject entry)
            {
                AddSection($@"{path}\.{AnyName}", entry);
            }
            else
            {
                _openEnded.Add(path);
            }
        }
    }

    private void AddMembers(string section, JsonObject members)
    {
        foreach (var (key, schema) in members)
        {
            string path = $@"{section}\.{Regex.Escape(key)}";
            AddPlace(path, schema!);
            _openEnded.Add(path);
        }
    }

    private void AddPlace(string path, JsonNode place)
    {
        _places.TryAdd(path, []);
        _places[path].Add(place);
    }

    private JsonObject Build()
    {
        var patterns = new JsonObject { [AnyKeyOfModule] = true };
        foreach (var (path, places) in _places)
        {
            JsonObject[] references = [.. places.Select(place => new JsonObject { ["$ref"] = PointerTo(place) })];
            patterns[$"^{path}$"] = references.Length == 1 ? references[0] : Schema.AnyOf(references);
        }

        foreach (string path in _openEnded)
        {
            patterns[$"^{path}{FurtherKeys}"] = true;
        }

        return new JsonObject
        {
            ["type"] = "object",
            ["patternProperties"] = patterns,
            ["additionalProperties"] = false,
        };
    }
}
