global using Message = System.Collections.Generic.Dictionary<string, object?>;
using System.Buffers;
using MessagePack;

namespace CouplingEngine.Core.External;

/// <summary>
/// Converts messages to and from MessagePack. It does not use the library's serializer, whose generated code would add
/// to the time of every start.
/// </summary>
internal static class MessageCodec
{
    private const int MaxDepth = 16;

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
            object? value = Read(ref reader, depth: 0);
            if (value is not Message message || !reader.End)
            {
                throw new FormatException("a message that is not one map");
            }

            return message;
        }
        catch (Exception error) when (IsMalformedData(error))
        {
            throw new FormatException("bytes that are not MessagePack", error);
        }
    }

    public static Message FromField(Field field) =>
        new()
        {
            ["longitude_edges"] = field.Grid.LongitudeEdges.ToArray(),
            ["latitude_edges"] = field.Grid.LatitudeEdges.ToArray(),
            ["land_shares"] = field.Grid.LandShares.ToArray(),
            ["values"] = field.Values.ToArray(),
        };

    public static Field ToField(Message field)
    {
        double[] longitudeEdges = NumbersOf(field, "longitude_edges");
        double[] latitudeEdges = NumbersOf(field, "latitude_edges");
        double[] landShares = field.ContainsKey("land_shares") ? NumbersOf(field, "land_shares") : [];
        var grid = new Grid(longitudeEdges, latitudeEdges, landShares);
        return new Field(grid, NumbersOf(field, "values"));
    }

    private static double[] NumbersOf(Message field, string key)
    {
        if (field.GetValueOrDefault(key) is not object?[] items || !items.All(item => item is double))
        {
            throw new FormatException($"a field whose '{key}' is not a list of numbers");
        }

        return [.. items.Cast<double>()];
    }

    private static bool IsMalformedData(Exception error) =>
        error is MessagePackSerializationException or EndOfStreamException or OverflowException;

    private static void Write(ref MessagePackWriter writer, object? value)
    {
        switch (value)
        {
            case double number:
                writer.Write(number);
                break;
            case bool flag:
                writer.Write(flag);
                break;
            case int integer:
                writer.Write(integer);
                break;
            case long integer:
                writer.Write(integer);
                break;
            case byte[] bytes:
                writer.Write(bytes);
                break;
            case Array items:
                WriteArray(ref writer, items);
                break;
            case Message map:
                WriteMap(ref writer, map);
                break;
            default:
                writer.Write((string?)value);
                break;
        }
    }

    private static void WriteArray(ref MessagePackWriter writer, Array items)
    {
        writer.WriteArrayHeader(items.Length);
        foreach (object? item in items)
        {
            Write(ref writer, item);
        }
    }

    private static void WriteMap(ref MessagePackWriter writer, Message map)
    {
        writer.WriteMapHeader(map.Count);
        foreach (var (key, member) in map)
        {
            writer.Write(key);
            Write(ref writer, member);
        }
    }

    private static object? Read(ref MessagePackReader reader, int depth)
    {
        MessagePackType type = reader.NextMessagePackType;
        return type switch
        {
            MessagePackType.Integer or MessagePackType.Float => reader.ReadDouble(),
            MessagePackType.Boolean => reader.ReadBoolean(),
            MessagePackType.String or MessagePackType.Nil => reader.ReadString(),
            MessagePackType.Binary => reader.ReadBytes()!.Value.ToArray(),
            MessagePackType.Array when depth < MaxDepth => ReadArray(ref reader, depth),
            MessagePackType.Map when depth < MaxDepth => ReadMap(ref reader, depth),
            _ => throw new FormatException($"a value of the type {type} where the protocol has none"),
        };
    }

    private static object?[] ReadArray(ref MessagePackReader reader, int depth)
    {
        object?[] items = new object?[reader.ReadArrayHeader()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = Read(ref reader, depth + 1);
        }

        return items;
    }

    private static Message ReadMap(ref MessagePackReader reader, int depth)
    {
        Message map = [];
        int count = reader.ReadMapHeader();
        for (int i = 0; i < count; i++)
        {
            string key = reader.ReadString() ?? "";
            map[key] = Read(ref reader, depth + 1);
        }

        return map;
    }
}
