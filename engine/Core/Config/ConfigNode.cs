using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace CouplingEngine.Core.Config;

/// <summary>An immutable JSON value that remembers where it was written. A member that is null counts as absent.</summary>
internal sealed class ConfigNode
{
    private static readonly OrderedDictionary<string, ConfigNode> NoMembers = [];
    private readonly object? _value;

    private ConfigNode(object? value, Origin origin) => (_value, Origin) = (value, origin);

    public Origin Origin { get; }

    public bool IsNull => _value is null;

    public bool IsObject => _value is OrderedDictionary<string, ConfigNode>;

    public bool IsList => _value is ConfigNode[];

    public bool IsNumber => _value is double;

    public bool IsText => _value is string;

    public double Number => _value as double? ?? throw Expected("a number");

    public string Text => _value as string ?? throw Expected("a string");

    /// <summary>A string, or a whole number that stands for its digits, as in <c>--set modules.economy.preset=2007</c>.</summary>
    public string Name =>
        _value is double number && double.IsInteger(number) ? number.ToString(CultureInfo.InvariantCulture) : Text;

    public bool Flag => _value as bool? ?? throw Expected("true or false");

    public int WholeNumber =>
        _value is double number && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw Expected("a whole number");

    public IReadOnlyList<ConfigNode> Items => _value as ConfigNode[] ?? throw Expected("a list in [ ]");

    /// <summary>The members that are not null, in the order written.</summary>
    public IEnumerable<KeyValuePair<string, ConfigNode>> Members => AllMembers.Where(member => !member.Value.IsNull);

    /// <summary>The members including nulls, which in an override remove a value.</summary>
    public IReadOnlyDictionary<string, ConfigNode> AllMembers =>
        _value as OrderedDictionary<string, ConfigNode> ?? throw Expected("an object in { }");

    public ConfigNode? this[string key] =>
        AllMembers.GetValueOrDefault(key) is { IsNull: false } member ? member : null;

    public static ConfigNode Null(Origin origin) => new(null, origin);

    public static ConfigNode Empty(Origin origin) => new(NoMembers, origin);

    public static ConfigNode Of(double number, Origin origin) => new(number, origin);

    public static ConfigNode Of(string text, Origin origin) => new(text, origin);

    public static ConfigNode Of(bool flag, Origin origin) => new(flag, origin);

    public static ConfigNode Of(IEnumerable<ConfigNode> items, Origin origin) => new(items.ToArray(), origin);

    public static ConfigNode Of(IEnumerable<KeyValuePair<string, ConfigNode>> members, Origin origin) =>
        new(new OrderedDictionary<string, ConfigNode>(members), origin);

    public static ConfigNode Of(TimeSeries series, Origin origin) =>
        series.Years.Count == 0
            ? Of(series.Values[0], origin)
            : Of(
                series.Years.Select(
                    (year, i) =>
                        KeyValuePair.Create(year.ToString(CultureInfo.InvariantCulture), Of(series.Values[i], origin))
                ),
                origin
            );

    /// <summary>This object with one member added or replaced.</summary>
    public ConfigNode With(string key, ConfigNode value) =>
        new(new OrderedDictionary<string, ConfigNode>(AllMembers) { [key] = value }, Origin);

    public ConfigNode Without(params string[] keys) =>
        Of(AllMembers.Where(member => !keys.Contains(member.Key)), Origin);

    /// <summary>Every string in this value, at any depth.</summary>
    public IEnumerable<string> Texts() =>
        _value switch
        {
            string text => [text],
            ConfigNode[] items => items.SelectMany(item => item.Texts()),
            OrderedDictionary<string, ConfigNode> members => members.Values.SelectMany(member => member.Texts()),
            _ => [],
        };

    public ConfigNode Require(string key, string remedy) => this[key] ?? throw Error($"'{key}' is missing. {remedy}");

    /// <summary>Refuses a member outside <paramref name="known"/>, and suggests the nearest.</summary>
    public void AllowOnly(IReadOnlyCollection<string> known)
    {
        foreach (var (key, member) in Members.Where(member => !known.Contains(member.Key)))
        {
            throw member.Error($"unknown key '{key}'. {Suggestion.For(key, known)}");
        }
    }

    /// <summary>This number, if it lies between the bounds, both included.</summary>
    public double NumberWithin(double min, double max) =>
        Number >= min && Number <= max
            ? Number
            : throw Error(
                $"{Number} is out of range. Give a value {(double.IsInfinity(max) ? $"of at least {min}" : double.IsInfinity(min) ? $"of at most {max}" : $"from {min} to {max}")}."
            );

    public InputException Error(string message) => new($"{Origin}: {message}");

    public InputException Expected(string what)
    {
        string found = ToString();
        return Error($"found {(found.Length > 60 ? found[..57] + "..." : found)}, but {what} is needed.");
    }

    public void WriteTo(Utf8JsonWriter writer)
    {
        switch (_value)
        {
            case double number:
                writer.WriteNumberValue(number);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case ConfigNode[] items:
                writer.WriteStartArray();
                Array.ForEach(items, item => item.WriteTo(writer));
                writer.WriteEndArray();
                break;
            case OrderedDictionary<string, ConfigNode> members:
                writer.WriteStartObject();
                foreach (var (key, member) in members)
                {
                    writer.WritePropertyName(key);
                    member.WriteTo(writer);
                }

                writer.WriteEndObject();
                break;
            default:
                writer.WriteStringValue(_value as string);
                break;
        }
    }

    /// <summary>The value as JSON on one line.</summary>
    public override string ToString()
    {
        using var stream = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            WriteTo(writer);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
