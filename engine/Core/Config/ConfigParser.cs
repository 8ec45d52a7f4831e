using System.Text;
using System.Text.Json;

namespace CouplingEngine.Core.Config;

/// <summary>Reads JSON with comments and trailing commas, noting the line and path of every value.</summary>
internal ref struct ConfigParser
{
    private const int MaxDepth = 48;

    private readonly byte[] _bytes;
    private readonly bool _countsLines;
    private Utf8JsonReader _reader;

    /// <summary>How many of the bytes have been searched for line breaks.</summary>
    private int _bytesCounted;

    private int _line = 1;

    private ConfigParser(string text, bool countsLines)
    {
        _bytes = Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n"));
        _countsLines = countsLines;
        var options = new JsonReaderOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
            MaxDepth = MaxDepth,
        };
        _reader = new Utf8JsonReader(_bytes, options);
    }

    /// <param name="origin">
    /// Where the text comes from. If it has a line, it is a file, and each value gets its own line.
    /// </param>
    public static ConfigNode Parse(string text, Origin origin)
    {
        var parser = new ConfigParser(text, countsLines: origin.Line > 0);
        try
        {
            return parser.ReadDocument(origin);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw SyntaxError(error, origin);
        }
    }

    private static InputException SyntaxError(Exception error, Origin origin)
    {
        if (origin.Line > 0 && error is JsonException { LineNumber: { } lineFromZero })
        {
            origin = origin with { Line = (int)lineFromZero + 1 };
        }

        // The library ends its message with a position of its own, and with advice that is meant for programmers.
        string withoutPosition = error.Message.Split(" LineNumber:")[0];
        string reason = withoutPosition.Split(" Expected the input to start")[0];
        return new InputException(
            $"{origin}: this is not valid JSON. {reason} Check the commas, quotes and brackets here.",
            error
        );
    }

    private ConfigNode ReadDocument(Origin origin)
    {
        _reader.Read();
        ConfigNode root = ReadValue(origin);

        // Throws if anything follows the value.
        _reader.Read();
        return root;
    }

    private ConfigNode ReadValue(Origin origin)
    {
        origin = WithCurrentLine(origin);
        return _reader.TokenType switch
        {
            JsonTokenType.StartObject => ReadObject(origin),
            JsonTokenType.StartArray => ReadList(origin),
            JsonTokenType.String => ConfigNode.Of(_reader.GetString()!, origin),
            JsonTokenType.Number => ReadNumber(origin),
            JsonTokenType.True or JsonTokenType.False => ConfigNode.Of(_reader.GetBoolean(), origin),
            _ => ConfigNode.Null(origin),
        };
    }

    private ConfigNode ReadNumber(Origin origin)
    {
        if (!_reader.TryGetDouble(out double number) || !double.IsFinite(number))
        {
            throw new InputException($"{origin}: the number is too large. Give one below 1e308.");
        }

        return ConfigNode.Of(number, origin);
    }

    private ConfigNode ReadObject(Origin origin)
    {
        var members = new OrderedDictionary<string, ConfigNode>();
        while (_reader.Read() && _reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = _reader.GetString()!;
            _reader.Read();
            ConfigNode member = ReadValue(origin.ForMember(key));
            if (!members.TryAdd(key, member))
            {
                string otherPlace = _countsLines ? $", also on line {members[key].Origin.Line}" : "";
                throw member.Error($"the key '{key}' appears twice{otherPlace}. Keep one.");
            }
        }

        return ConfigNode.Of(members, origin);
    }

    private ConfigNode ReadList(Origin origin)
    {
        var items = new List<ConfigNode>();
        while (_reader.Read() && _reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(ReadValue(origin.ForItem(items.Count)));
        }

        return ConfigNode.Of(items, origin);
    }

    private Origin WithCurrentLine(Origin origin)
    {
        int position = (int)_reader.TokenStartIndex;
        _line += _bytes.AsSpan(_bytesCounted..position).Count((byte)'\n');
        _bytesCounted = position;
        return _countsLines ? origin with { Line = _line } : origin;
    }
}
