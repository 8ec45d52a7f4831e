global using Message = System.Collections.Generic.Dictionary<string, object?>;
using System.Buffers;
using MessagePack;

namespace CouplingEngine.Core.External;

/// <summary>Messages as MessagePack. Written out by hand, since the serializer's generated code would add to every start.</summary>
internal static class MessageCodec
{
    private const int DeepestNesting = 16;

    public static ReadOnlyMemory<byte> Pack(Message message)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        Write(ref writer, message);
        writer.Flush();
        return buffer.WrittenMemory;
    }

    /// <summary>Every number becomes a double, and every list an array of objects.</summary>
    /// <exception cref="FormatException">The bytes are not one map.</exception>
    public static Message Unpack(byte[] bytes)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            return Read(ref reader, 0) is Message message && reader.End
                ? message
                : throw new FormatException("a message that is not one map");
        }
        catch (Exception error)
            when (error is MessagePackSerializationException or EndOfStreamException or OverflowException)
        {
            throw new FormatException("bytes that are not MessagePack", error);
        }
    }

    public static Message Of(Field field) =>
        new()
        {
            ["longitude_edges"] = field.Grid.LongitudeEdges.ToArray(),
            ["latitude_edges"] = field.Grid.LatitudeEdges.ToArray(),
            ["land_shares"] = field.Grid.LandShares.ToArray(),
            ["values"] = field.Values.ToArray(),
        };

    public static Field ToField(Message field)
    {
        return new Field(
            new Grid(
                Numbers("longitude_edges"),
                Numbers("latitude_edges"),
                field.ContainsKey("land_shares") ? Numbers("land_shares") : []
            ),
            Numbers("values")
        );

        double[] Numbers(string key) =>
            field.GetValueOrDefault(key) is object?[] items && items.All(item => item is double)
                ? [.. items.Cast<double>()]
                : throw new FormatException($"a field whose '{key}' is not a list of numbers");
    }

    private static void Write(ref MessagePackWriter writer, object? value)
    {
        switch (value)
        {
            case double number:
                writer.Write(number);
                break;
            case int whole:
                writer.Write(whole);
                break;
            case byte[] bytes:
                writer.Write(bytes);
                break;
            case Array items:
                writer.WriteArrayHeader(items.Length);
                foreach (object? item in items)
                {
                    Write(ref writer, item);
                }

                break;
            case Message map:
                writer.WriteMapHeader(map.Count);
                foreach (var (key, member) in map)
                {
                    writer.Write(key);
                    Write(ref writer, member);
                }

                break;
            default:
                writer.Write((string?)value);
                break;
        }
    }

    private static object? Read(ref MessagePackReader reader, int depth)
    {
        switch (reader.NextMessagePackType)
        {
            case MessagePackType.Integer or MessagePackType.Float:
                return reader.ReadDouble();
            case MessagePackType.String or MessagePackType.Nil:
                return reader.ReadString();
            case MessagePackType.Binary:
                return reader.ReadBytes()!.Value.ToArray();
            case MessagePackType.Array when depth < DeepestNesting:
                object?[] items = new object?[reader.ReadArrayHeader()];
                for (int item = 0; item < items.Length; item++)
                {
                    items[item] = Read(ref reader, depth + 1);
                }

                return items;
            case MessagePackType.Map when depth < DeepestNesting:
                Message map = [];
                for (int left = reader.ReadMapHeader(); left > 0; left--)
                {
                    map[reader.ReadString() ?? ""] = Read(ref reader, depth + 1);
                }

                return map;
            default:
                throw new FormatException(
                    $"a value of the type {reader.NextMessagePackType} where the protocol has none"
                );
        }
    }
}
