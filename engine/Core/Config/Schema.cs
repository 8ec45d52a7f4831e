using System.ComponentModel;
using System.Reflection;
using System.Text.Json.Nodes;
using CouplingEngine.Core.Data;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Config;

/// <summary>Builds the JSON Schema of the types that <see cref="Binder"/> reads.</summary>
internal static class Schema
{
    public static JsonObject ForType(Type type) => Build(type, enclosing: []);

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

    public static JsonObject Choice(IEnumerable<string> choices)
    {
        JsonNode?[] values = [.. choices.Select(choice => JsonValue.Create(choice))];
        return new JsonObject { ["enum"] = new JsonArray(values) };
    }

    public static JsonObject ListOf(JsonObject item) => Typed("array").WithKeyword("items", item);

    public static JsonObject AnyOf(params JsonObject[] options) => new() { ["anyOf"] = new JsonArray(options) };

    /// <summary>A value, or such values by year.</summary>
    public static JsonObject OrByYear(JsonObject value)
    {
        JsonObject byYear = Typed("object");
        byYear["propertyNames"] = new JsonObject { ["pattern"] = "^-?[0-9]+$" };
        byYear["additionalProperties"] = value.DeepClone();
        return AnyOf(value, byYear);
    }

    /// <summary>
    /// An object with only these members. None is required, and each may be null, because a config can extend another.
    /// </summary>
    public static JsonObject Section(IEnumerable<(string Key, JsonObject Schema, string? Description)> members)
    {
        var properties = new JsonObject();
        foreach (var (key, schema, description) in members)
        {
            properties[key] = OrNull(schema).WithKeyword("description", description ?? key);
        }

        return Typed("object").WithKeyword("properties", properties).WithKeyword("additionalProperties", false);
    }

    /// <summary>An object whose member <paramref name="key"/> selects one of several sections.</summary>
    public static JsonObject Variants(string key, IReadOnlyDictionary<string, JsonObject> variants)
    {
        var rules = new JsonArray();
        foreach (var (name, section) in variants)
        {
            section["properties"]![key] = new JsonObject { ["const"] = name };
            var isSelected = new JsonObject
            {
                ["properties"] = new JsonObject { [key] = new JsonObject { ["const"] = name } },
                ["required"] = new JsonArray(key),
            };
            rules.Add(new JsonObject { ["if"] = isSelected, ["then"] = section });
        }

        var selector = new JsonObject { [key] = Choice(variants.Keys) };
        return Typed("object").WithKeyword("properties", selector).WithKeyword("allOf", rules);
    }

    /// <summary>An object with keys of the user's choice.</summary>
    public static JsonObject MapOf(JsonObject value) =>
        Typed("object").WithKeyword("additionalProperties", OrNull(value));

    /// <summary>Adds a keyword to a schema, and returns that same schema.</summary>
    public static JsonObject WithKeyword(this JsonObject schema, string keyword, JsonNode? value)
    {
        schema[keyword] = value;
        return schema;
    }

    internal static string? DescriptionOf(MemberInfo member) =>
        member.GetCustomAttribute<DescriptionAttribute>()?.Description;

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    public static JsonObject OrNull(JsonObject schema) => AnyOf(schema, Typed("null"));

    /// <param name="enclosing">The classes that this type stands within, so that recursion ends.</param>
    private static JsonObject Build(Type type, Type[] enclosing, AllowedRange? range = null)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(ConfigNode) || enclosing.Contains(type))
        {
            // The empty schema allows any value.
            return [];
        }

        double min = range?.Min ?? double.NegativeInfinity;
        double max = range?.Max ?? double.PositiveInfinity;
        return type switch
        {
            _ when type == typeof(double) => Number(min, max),
            _ when type == typeof(int) => Number(min, max, "integer"),
            _ when type == typeof(bool) => Typed("boolean"),
            _ when type == typeof(string) => Typed("string"),
            _ when type == typeof(TimeSeries) => OrByYear(Number(min, max)),
            _ when type == typeof(DataTable) => AnyOf(ListOf(Typed("object")), ForType(typeof(TableChoice))),
            _ when type == typeof(PrescribedInput) => BuildPrescribedInput(enclosing),
            _ when type == typeof(InputEntry) => AnyOf(BuildPrescribedInput(enclosing), WithKey(ValuesByLabel.ByKey)),
            { IsEnum: true } => Choice(Enum.GetNames(type).Select(Binder.KeyOf)),
            { IsArray: true } => ListOf(Build(type.GetElementType()!, enclosing)),
            _ when Binder.ValueTypeOfDictionary(type) is { } valueType => MapOf(Build(valueType, enclosing)),
            _ when Binder.DefaultKeyOf(type) is not null => AnyOf(Typed("string"), Section(MembersOf(type, enclosing))),
            _ => Section(MembersOf(type, enclosing)),
        };
    }

    /// <summary>Any object that has a key.</summary>
    internal static JsonObject WithKey(string key) => new() { ["type"] = "object", ["required"] = new JsonArray(key) };

    /// <summary>An input may also have the keys that choose a series of a file. Both classes have a unit.</summary>
    private static JsonObject BuildPrescribedInput(Type[] enclosing)
    {
        var fileMembers = MembersOf(typeof(SeriesChoice), enclosing);
        var ownMembers = MembersOf(typeof(PrescribedInput), enclosing).Where(member => member.Key != "unit");
        return Section(fileMembers.Concat(ownMembers));
    }

    private static IEnumerable<(string Key, JsonObject Schema, string? Description)> MembersOf(
        Type type,
        Type[] enclosing
    )
    {
        foreach (PropertyInfo property in Binder.PropertiesOf(type))
        {
            JsonObject schema = Build(property.PropertyType, [.. enclosing, type], Binder.RangeOf(property));
            yield return (Binder.KeyOf(property.Name), schema, DescriptionOf(property));
        }
    }
}
