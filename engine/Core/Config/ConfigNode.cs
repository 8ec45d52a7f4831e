using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace CouplingEngine.Core.Config;

/// <summary>
/// An immutable JSON value that remembers where it was written. A member that is null counts as absent.
/// </summary>
internal sealed class ConfigNode
{
    /// <summary>The most characters of a value that a message quotes.</summary>
    private const int MaxQuotedLength = 60;

    private const string Ellipsis = "...";

    private static readonly OrderedDictionary<string, ConfigNode> NoMembers = [];

    /// <summary>Null, a double, a string, a bool, an array of nodes, or an ordered dictionary of nodes.</summary>
    private readonly object? _value;

    private ConfigNode(object? value, Origin origin)
    {
        _value = value;
        Origin = origin;
    }

    public Origin Origin { get; }

    public bool IsNull => _value is null;

    public bool IsObject => _value is OrderedDictionary<string, ConfigNode>;

    public bool IsList => _value is ConfigNode[];

    public bool IsNumber => _value is double;

    public bool IsText => _value is string;

    public double Number => _value as double? ?? throw Expected("a number");

    public string Text => _value as string ?? throw Expected("a string");

    /// <summary>
    /// A string, or a whole number that stands for its digits, as in <c>--set modules.economy.preset=2007</c>.
    /// </summary>
    public string Name => IsInteger ? Number.ToString(CultureInfo.InvariantCulture) : Text;

    public bool Boolean => _value as bool? ?? throw Expected("true or false");

    public int WholeNumber
    {
        get
        {
            if (!IsInteger || Math.Abs(Number) > int.MaxValue)
            {
                throw Expected("a whole number");
            }

            return (int)Number;
        }
    }

    public IReadOnlyList<ConfigNode> Items => _value as ConfigNode[] ?? throw Expected("a list in [ ]");

    /// <summary>The members that are not null, in the order written.</summary>
    public IEnumerable<KeyValuePair<string, ConfigNode>> Members => AllMembers.Where(member => !member.Value.IsNull);

    /// <summary>The keys of <see cref="Members"/>.</summary>
    public IEnumerable<string> Keys => Members.Select(member => member.Key);

    /// <summary>The members including nulls, which in an override remove a value.</summary>
    public IReadOnlyDictionary<string, ConfigNode> AllMembers =>
        _value as OrderedDictionary<string, ConfigNode> ?? throw Expected("an object in { }");

    private bool IsInteger => IsNumber && double.IsInteger(Number);

    /// <summary>A member of this object; null if it is absent, or written as null.</summary>
    public ConfigNode? this[string key]
    {
        get
        {
            ConfigNode? member = AllMembers.GetValueOrDefault(key);
            return member is { IsNull: false } ? member : null;
        }
    }

    public static ConfigNode Null(Origin origin) => new(null, origin);

    public static ConfigNode Empty(Origin origin) => new(NoMembers, origin);

    public static ConfigNode Of(double number, Origin origin) => new(number, origin);

    public static ConfigNode Of(string text, Origin origin) => new(text, origin);

    public static ConfigNode Of(bool flag, Origin origin) => new(flag, origin);

    public static ConfigNode Of(IEnumerable<ConfigNode> items, Origin origin) => new(items.ToArray(), origin);

    public static ConfigNode Of(IEnumerable<KeyValuePair<string, ConfigNode>> members, Origin origin) =>
        new(new OrderedDictionary<string, ConfigNode>(members), origin);

    /// <summary>One number for a constant series, and otherwise its values by year.</summary>
    public static ConfigNode Of(TimeSeries series, Origin origin)
    {
        if (series.Years.Count == 0)
        {
            return Of(series.Values[0], origin);
        }

        var byYear = new OrderedDictionary<string, ConfigNode>();
        for (int i = 0; i < series.Years.Count; i++)
        {
            string year = series.Years[i].ToString(CultureInfo.InvariantCulture);
            byYear.Add(year, Of(series.Values[i], origin));
        }

        return new ConfigNode(byYear, origin);
    }

    /// <summary>This object with one member added or replaced.</summary>
    public ConfigNode With(string key, ConfigNode value)
    {
        var members = new OrderedDictionary<string, ConfigNode>(AllMembers) { [key] = value };
        return new ConfigNode(members, Origin);
    }

    public ConfigNode Without(params string[] keys) =>
        Of(AllMembers.Where(member => !keys.Contains(member.Key)), Origin);

    /// <summary>This object with each member, null or not, replaced by a function of its key and value.</summary>
    public ConfigNode MapMembers(Func<string, ConfigNode, ConfigNode> map)
    {
        var members = AllMembers.Select(member => KeyValuePair.Create(member.Key, map(member.Key, member.Value)));
        return Of(members, Origin);
    }

    /// <summary>Whether both hold the same, in the same order, and were written in the same places.</summary>
    public bool IsSameAs(ConfigNode other) =>
        this == other
        || Origin == other.Origin
            && (_value, other._value) switch
            {
                (ConfigNode[] items, ConfigNode[] others) => AreSame(items, others),
                _ when IsObject && other.IsObject => AllMembers.Keys.SequenceEqual(other.AllMembers.Keys)
                    && AreSame([.. AllMembers.Values], [.. other.AllMembers.Values]),
                _ => Equals(_value, other._value),
            };

    /// <summary>This list with each item replaced by a function of it.</summary>
    public ConfigNode MapItems(Func<ConfigNode, ConfigNode> map) => Of(Items.Select(map), Origin);

    /// <summary>Every string in this value, at any depth.</summary>
    public IEnumerable<string> AllStrings() =>
        _value switch
        {
            string text => [text],
            ConfigNode[] items => items.SelectMany(item => item.AllStrings()),
            OrderedDictionary<string, ConfigNode> members => members.Values.SelectMany(member => member.AllStrings()),
            _ => [],
        };

    /// <summary>A member that must be present.</summary>
    public ConfigNode Require(string key, string remedy) => this[key] ?? throw Error($"'{key}' is missing. {remedy}");

    /// <summary>Refuses a member outside <paramref name="known"/>, and suggests the nearest.</summary>
    public void AllowOnly(IReadOnlyCollection<string> known)
    {
        foreach (var (key, member) in Members)
        {
            if (!known.Contains(key))
            {
                throw member.Error($"unknown key '{key}'. {Suggestion.For(key, known)}");
            }
        }
    }

    /// <summary>This number, which must lie between the bounds, both included.</summary>
    public double NumberWithin(double min, double max)
    {
        bool isWithin = Number >= min && Number <= max;
        if (!isWithin)
        {
            throw Error($"{Number} is out of range. Give a value {DescribeRange(min, max)}.");
        }

        return Number;
    }

    /// <summary>An error that names the place where this value was written.</summary>
    public InputException Error(string message) => new($"{Origin}: {message}");

    /// <summary>The error for a value of the wrong kind.</summary>
    /// <param name="what">The right kind, such as "a number".</param>
    public InputException Expected(string what) => Error($"found {ToShortString()}, but {what} is needed.");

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
                foreach (ConfigNode item in items)
                {
                    item.WriteTo(writer);
                }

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
                // A string, or null.
                writer.WriteStringValue(_value as string);
                break;
        }
    }

    /// <summary>The value as JSON on one line.</summary>
    public override string ToString()
    {
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            WriteTo(writer);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The value as JSON, shortened to fit into a message.</summary>
    public string ToShortString()
    {
        string json = ToString();
        return json.Length > MaxQuotedLength ? json[..(MaxQuotedLength - Ellipsis.Length)] + Ellipsis : json;
    }

    private static bool AreSame(ConfigNode[] nodes, ConfigNode[] others) =>
        nodes.Length == others.Length && nodes.Zip(others).All(pair => pair.First.IsSameAs(pair.Second));

    private static string DescribeRange(double min, double max)
    {
        if (double.IsInfinity(max))
        {
            return $"of at least {min}";
        }

        return double.IsInfinity(min) ? $"of at most {max}" : $"from {min} to {max}";
    }
}
