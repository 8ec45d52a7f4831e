using System.ComponentModel;
using System.Reflection;
using System.Text.Json.Nodes;
using CouplingEngine.Core.Data;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Config;

/// <summary>JSON Schema for the types that <see cref="Binder"/> reads.</summary>
internal static class Schema
{
    public static JsonObject Of(Type type) => Of(type, []);

    public static JsonObject Number(double min, double max, string type = "number")
    {
        var schema = Typed(type);
        if (double.IsFinite(min))
        {
            schema["minimum"] = min;
        }

        if (double.IsFinite(max))
        {
            schema["maximum"] = max;
        }

        return schema;
    }

    public static JsonObject Choice(IEnumerable<string> choices) =>
        new() { ["enum"] = new JsonArray([.. choices.Select(choice => JsonValue.Create(choice))]) };

    public static JsonObject ListOf(JsonObject item) => Typed("array").And("items", item);

    public static JsonObject AnyOf(params JsonObject[] options) => new() { ["anyOf"] = new JsonArray(options) };

    /// <summary>A value, or such values by year.</summary>
    public static JsonObject OrByYear(JsonObject value) =>
        AnyOf(
            value,
            Typed("object")
                .And("propertyNames", new JsonObject { ["pattern"] = "^-?[0-9]+$" })
                .And("additionalProperties", value.DeepClone())
        );

    /// <summary>An object with only these members. None is required, and each may be null, because a config can extend another.</summary>
    public static JsonObject Section(IEnumerable<(string Key, JsonObject Schema, string? Description)> members)
    {
        var properties = new JsonObject();
        foreach (var (key, schema, description) in members)
        {
            properties[key] = AnyOf(schema, Typed("null")).And("description", description ?? key);
        }

        return Typed("object").And("properties", properties).And("additionalProperties", false);
    }

    /// <summary>An object whose member <paramref name="key"/> selects one of several sections.</summary>
    public static JsonObject Variants(string key, IReadOnlyDictionary<string, JsonObject> variants)
    {
        var rules = new JsonArray();
        foreach (var (name, section) in variants)
        {
            section["properties"]![key] = new JsonObject { ["const"] = name };
            var selected = new JsonObject
            {
                ["properties"] = new JsonObject { [key] = new JsonObject { ["const"] = name } },
                ["required"] = new JsonArray(key),
            };
            rules.Add(new JsonObject { ["if"] = selected, ["then"] = section });
        }

        return Typed("object").And("properties", new JsonObject { [key] = Choice(variants.Keys) }).And("allOf", rules);
    }

    public static JsonObject MapOf(JsonObject value) =>
        Typed("object").And("additionalProperties", AnyOf(value, Typed("null")));

    public static JsonObject And(this JsonObject schema, string keyword, JsonNode? value)
    {
        schema[keyword] = value;
        return schema;
    }

    internal static string? DescriptionOf(MemberInfo member) =>
        member.GetCustomAttribute<DescriptionAttribute>()?.Description;

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject Of(Type type, Type[] enclosing, (double Min, double Max)? range = null)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var (min, max) = range ?? (double.NegativeInfinity, double.PositiveInfinity);
        return type switch
        {
            _ when type == typeof(ConfigNode) || enclosing.Contains(type) => [],
            _ when type == typeof(double) => Number(min, max),
            _ when type == typeof(int) => Number(min, max, "integer"),
            _ when type == typeof(bool) => Typed("boolean"),
            _ when type == typeof(string) => Typed("string"),
            _ when type == typeof(TimeSeries) => OrByYear(Number(min, max)),
            _ when type == typeof(DataTable) => AnyOf(ListOf(Typed("object")), Of(typeof(TableChoice))),
            _ when type == typeof(PrescribedInput) => Section([
                .. MembersOf(typeof(SeriesChoice), enclosing),
                .. MembersOf(type, enclosing).Where(member => member.Key != "unit"),
            ]),
            { IsEnum: true } => Choice(Enum.GetNames(type).Select(Binder.KeyOf)),
            { IsArray: true } => ListOf(Of(type.GetElementType()!, enclosing)),
            _ when Binder.ValueTypeOfDictionary(type) is { } value => MapOf(Of(value, enclosing)),
            _ => Section(MembersOf(type, enclosing)),
        };
    }

    private static IEnumerable<(string Key, JsonObject, string?)> MembersOf(Type type, Type[] enclosing) =>
        Binder
            .PropertiesOf(type)
            .Select(property =>
                (
                    Binder.KeyOf(property.Name),
                    Of(property.PropertyType, [.. enclosing, type], Binder.RangeOf(property)),
                    DescriptionOf(property)
                )
            );
}
