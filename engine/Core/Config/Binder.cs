using System.Collections;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using CouplingEngine.Core.Data;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Config;

/// <summary>The values that a number in a config may take, both ends included.</summary>
internal sealed record AllowedRange(double Min, double Max);

/// <summary>
/// Reads a config value into a .NET type, and reports an error at the right place if it does not fit. A class is read
/// through its settable properties, which may be <c>required</c> and have a <see cref="RangeAttribute"/>.
/// </summary>
internal static class Binder
{
    /// <summary>The earliest year that a config may name.</summary>
    public const int FirstYear = -20_000;

    /// <summary>The latest year that a config may name.</summary>
    public const int LastYear = 20_000;

    public static T Bind<T>(this ConfigNode node) => (T)node.Bind(typeof(T));

    public static object Bind(this ConfigNode node, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type switch
        {
            _ when type == typeof(ConfigNode) => node,
            _ when type == typeof(double) => node.Number,
            _ when type == typeof(int) => node.WholeNumber,
            _ when type == typeof(bool) => node.Boolean,
            _ when type == typeof(string) => node.Text,
            _ when type == typeof(TimeSeries) => node.ToSeries(),
            _ when type == typeof(DataTable) => DataTable.FromRows(node),
            _ when type == typeof(InputEntry) => new InputEntry(node),
            { IsEnum: true } => BindEnum(node, type),
            { IsArray: true } => BindArray(node, type.GetElementType()!),
            _ when ValueTypeOfDictionary(type) is { } valueType => BindDictionary(node, valueType),
            _ => BindSection(node, type),
        };
    }

    /// <summary>Reads one number, or numbers by year.</summary>
    public static TimeSeries ToSeries(
        this ConfigNode node,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity
    )
    {
        if (node.IsNumber)
        {
            return TimeSeries.Constant(node.NumberWithin(min, max));
        }

        var points = node.ByYear().Select(point => KeyValuePair.Create(point.Key, point.Value.NumberWithin(min, max)));
        return new TimeSeries(points);
    }

    /// <summary>The members of an object whose keys are years.</summary>
    public static Dictionary<int, ConfigNode> ByYear(this ConfigNode node)
    {
        if (!node.IsObject || !node.Members.Any())
        {
            throw node.Expected("""a number, or values by year like { "2015": 1.2, "2100": 3 },""");
        }

        var points = new Dictionary<int, ConfigNode>();
        foreach (var (key, value) in node.Members)
        {
            bool isInteger = int.TryParse(key, CultureInfo.InvariantCulture, out int year);
            if (!isInteger || year is < FirstYear or > LastYear || points.ContainsKey(year))
            {
                throw value.Error(
                    $"'{key}' is not a year of its own. "
                        + $"Use each whole year from {FirstYear} to {LastYear} at most once."
                );
            }

            points.Add(year, value);
        }

        return points;
    }

    /// <summary>How a .NET name is spelled in a config.</summary>
    public static string KeyOf(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    /// <summary>The keys of the section that is read into a class.</summary>
    internal static string[] KeysOf<T>() => [.. PropertiesOf(typeof(T)).Select(property => KeyOf(property.Name))];

    /// <summary>The properties that a config can set.</summary>
    internal static IEnumerable<PropertyInfo> PropertiesOf(Type type) =>
        type.GetProperties().Where(property => property.SetMethod is { IsPublic: true });

    /// <summary>The key for which a text in place of the whole section stands; null if a text is refused.</summary>
    internal static string? DefaultKeyOf(Type type) =>
        type.GetCustomAttribute<DefaultPropertyAttribute>()?.Name is { } name ? KeyOf(name) : null;

    /// <summary>Null for a property without a <see cref="RangeAttribute"/>.</summary>
    internal static AllowedRange? RangeOf(PropertyInfo property)
    {
        if (property.GetCustomAttribute<RangeAttribute>() is not { } range)
        {
            return null;
        }

        double min = Convert.ToDouble(range.Minimum, CultureInfo.InvariantCulture);
        double max = Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture);
        return new AllowedRange(min, max);
    }

    /// <summary>Null unless the type is a dictionary whose keys are strings.</summary>
    internal static Type? ValueTypeOfDictionary(Type type)
    {
        if (!type.IsGenericType)
        {
            return null;
        }

        Type[] arguments = type.GetGenericArguments();
        return arguments.Length == 2 && arguments[0] == typeof(string) ? arguments[1] : null;
    }

    private static object BindEnum(ConfigNode node, Type type)
    {
        string[] names = Enum.GetNames(type);
        string? chosen = names.FirstOrDefault(name => KeyOf(name) == node.Text);
        if (chosen is null)
        {
            string suggestion = Suggestion.For(node.Text, names.Select(KeyOf));
            throw node.Error($"unknown choice '{node.Text}'. {suggestion}");
        }

        return Enum.Parse(type, chosen);
    }

    private static Array BindArray(ConfigNode node, Type itemType)
    {
        var items = Array.CreateInstance(itemType, node.Items.Count);
        for (int i = 0; i < items.Length; i++)
        {
            items.SetValue(node.Items[i].Bind(itemType), i);
        }

        return items;
    }

    private static IDictionary BindDictionary(ConfigNode node, Type valueType)
    {
        Type dictionaryType = typeof(Dictionary<,>).MakeGenericType(typeof(string), valueType);
        var entries = (IDictionary)Activator.CreateInstance(dictionaryType)!;
        foreach (var (key, member) in node.Members)
        {
            entries.Add(key, member.Bind(valueType));
        }

        return entries;
    }

    private static object BindSection(ConfigNode node, Type type)
    {
        if (node.IsText && DefaultKeyOf(type) is { } defaultKey)
        {
            node = ConfigNode.Empty(node.Origin).With(defaultKey, node);
        }

        var properties = PropertiesOf(type).ToDictionary(property => KeyOf(property.Name));
        node.AllowOnly(properties.Keys);

        object section = Activator.CreateInstance(type, nonPublic: true)!;
        foreach (var (key, property) in properties)
        {
            if (node[key] is { } member)
            {
                CheckRange(member, property);
                property.SetValue(section, member.Bind(property.PropertyType));
            }
            else if (property.IsDefined(typeof(RequiredMemberAttribute)))
            {
                string? description = Schema.DescriptionOf(property);
                string remedy = description is null ? "Add it." : $"Add it: {description}";
                throw node.Error($"'{key}' is missing. {remedy}");
            }
        }

        (section as ConfigSection)?.SetSourceNode(node);
        return section;
    }

    private static void CheckRange(ConfigNode value, PropertyInfo property)
    {
        if (value.IsNumber && RangeOf(property) is { } range)
        {
            value.NumberWithin(range.Min, range.Max);
        }
    }
}
