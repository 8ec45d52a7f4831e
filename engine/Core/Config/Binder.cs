using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Core.Config;

/// <summary>
/// Reads a config value into a .NET type, and blames the right place if it does not fit. A class is read through its
/// settable properties, which may be <c>required</c> and have a <see cref="RangeAttribute"/>.
/// </summary>
internal static class Binder
{
    /// <summary>The years that configs may name.</summary>
    public const int FirstYear = -20_000,
        LastYear = 20_000;

    public static T Bind<T>(this ConfigNode node) => (T)node.Bind(typeof(T));

    public static object Bind(this ConfigNode node, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type switch
        {
            _ when type == typeof(ConfigNode) => node,
            _ when type == typeof(double) => node.Number,
            _ when type == typeof(int) => node.WholeNumber,
            _ when type == typeof(bool) => node.Flag,
            _ when type == typeof(string) => node.Text,
            _ when type == typeof(TimeSeries) => node.ToSeries(),
            _ when type == typeof(DataTable) => DataTable.Of(node),
            { IsEnum: true } => Choice(node, type),
            { IsArray: true } => List(node, type.GetElementType()!),
            _ when ValueTypeOfDictionary(type) is { } valueType => Dictionary(node, valueType),
            _ => Section(node, type),
        };
    }

    /// <summary>Reads one number, or numbers by year.</summary>
    public static TimeSeries ToSeries(
        this ConfigNode node,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity
    ) =>
        node.IsNumber
            ? TimeSeries.Constant(node.NumberWithin(min, max))
            : new TimeSeries(
                node.ByYear().Select(point => KeyValuePair.Create(point.Key, point.Value.NumberWithin(min, max)))
            );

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
            if (
                !int.TryParse(key, CultureInfo.InvariantCulture, out int year)
                || year is < FirstYear or > LastYear
                || !points.TryAdd(year, value)
            )
            {
                throw value.Error(
                    $"'{key}' is not a year of its own. Use each whole year from {FirstYear} to {LastYear} at most once."
                );
            }
        }

        return points;
    }

    /// <summary>How a .NET name is spelled in a config.</summary>
    public static string KeyOf(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    internal static IEnumerable<PropertyInfo> PropertiesOf(Type type) =>
        type.GetProperties().Where(property => property.SetMethod is { IsPublic: true });

    internal static bool IsRequired(PropertyInfo property) => property.IsDefined(typeof(RequiredMemberAttribute));

    internal static (double Min, double Max)? RangeOf(PropertyInfo property) =>
        property.GetCustomAttribute<RangeAttribute>() is { } range
            ? (
                Convert.ToDouble(range.Minimum, CultureInfo.InvariantCulture),
                Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture)
            )
            : null;

    internal static Type? ValueTypeOfDictionary(Type type) =>
        type.IsGenericType && type.GetGenericArguments() is [var key, var value] && key == typeof(string)
            ? value
            : null;

    private static object Choice(ConfigNode node, Type type) =>
        Enum.GetNames(type).FirstOrDefault(name => KeyOf(name) == node.Text) is { } chosen
            ? Enum.Parse(type, chosen)
            : throw node.Error(
                $"unknown choice '{node.Text}'. {Suggestion.For(node.Text, Enum.GetNames(type).Select(KeyOf))}"
            );

    private static Array List(ConfigNode node, Type itemType)
    {
        var items = Array.CreateInstance(itemType, node.Items.Count);
        for (int i = 0; i < items.Length; i++)
        {
            items.SetValue(node.Items[i].Bind(itemType), i);
        }

        return items;
    }

    private static IDictionary Dictionary(ConfigNode node, Type valueType)
    {
        var entries = (IDictionary)
            Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(typeof(string), valueType))!;
        foreach (var (key, member) in node.Members)
        {
            entries.Add(key, member.Bind(valueType));
        }

        return entries;
    }

    private static object Section(ConfigNode node, Type type)
    {
        var properties = PropertiesOf(type).ToDictionary(property => KeyOf(property.Name));
        node.AllowOnly(properties.Keys);
        object section = Activator.CreateInstance(type, nonPublic: true)!;
        foreach (var (key, property) in properties)
        {
            if (node[key] is { } member)
            {
                if (member.IsNumber && RangeOf(property) is var (min, max))
                {
                    member.NumberWithin(min, max);
                }

                property.SetValue(section, member.Bind(property.PropertyType));
            }
            else if (IsRequired(property))
            {
                throw node.Error(
                    $"'{key}' is missing. Add it{(Schema.DescriptionOf(property) is { } text ? $": {text}" : ".")}"
                );
            }
        }

        (section as ConfigSection)?.Remember(node);
        return section;
    }
}
