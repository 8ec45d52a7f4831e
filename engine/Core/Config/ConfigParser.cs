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
    private int _counted,
        _line = 1;

    private ConfigParser(string text, bool countsLines)
    {
        (_bytes, _countsLines) = (Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n")), countsLines);
        _reader = new Utf8JsonReader(
            _bytes,
            new JsonReaderOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = MaxDepth,
            }
        );
    }

    /// <param name="origin">What to blame. With a line, it is a file, and each value gets its own line.</param>
    public static ConfigNode Parse(string text, Origin origin)
    {
        var parser = new ConfigParser(text, origin.Line > 0);
        try
        {
            parser._reader.Read();
            ConfigNode root = parser.Value(origin);
            parser._reader.Read();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string reason = error.Message.Split(" LineNumber:")[0].Split(" Expected the input to start")[0];
            Origin place =
                origin.Line > 0 && error is JsonException { LineNumber: { } line }
                    ? origin with
                    {
                        Line = (int)line + 1,
                    }
                    : origin;
            throw new InputException(
                $"{place}: this is not valid JSON. {reason} Check the commas, quotes and brackets here.",
                error
            );
        }
    }

    private ConfigNode Value(Origin origin)
    {
        origin = AtToken(origin);
        return _reader.TokenType switch
        {
            JsonTokenType.StartObject => Object(origin),
            JsonTokenType.StartArray => List(origin),
            JsonTokenType.String => ConfigNode.Of(_reader.GetString()!, origin),
            JsonTokenType.Number when _reader.TryGetDouble(out double number) && double.IsFinite(number) =>
                ConfigNode.Of(number, origin),
            JsonTokenType.Number => throw new InputException(
                $"{origin}: the number is too large. Give one below 1e308."
            ),
            JsonTokenType.True or JsonTokenType.False => ConfigNode.Of(_reader.GetBoolean(), origin),
            _ => ConfigNode.Null(origin),
        };
    }

    private ConfigNode Object(Origin origin)
    {
        var members = new OrderedDictionary<string, ConfigNode>();
        while (_reader.Read() && _reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = _reader.GetString()!;
            _reader.Read();
            ConfigNode member = Value(origin.Member(key));
            if (!members.TryAdd(key, member))
            {
                throw member.Error(
                    $"the key '{key}' appears twice{(_countsLines ? $", also on line {members[key].Origin.Line}" : "")}. Keep one."
                );
            }
        }

        return ConfigNode.Of(members, origin);
    }

    private ConfigNode List(Origin origin)
    {
        var items = new List<ConfigNode>();
        while (_reader.Read() && _reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(Value(origin with { Path = $"{origin.Path}[{items.Count}]" }));
        }

        return ConfigNode.Of(items, origin);
    }

    private Origin AtToken(Origin origin)
    {
        int position = (int)_reader.TokenStartIndex;
        _line += _bytes.AsSpan(_counted..position).Count((byte)'\n');
        _counted = position;
        return _countsLines ? origin with { Line = _line } : origin;
    }
}
