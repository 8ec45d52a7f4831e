using System.Buffers.Binary;
using System.Text;

namespace CouplingEngine.GoldsteinData;

/// <summary>
/// Reads the floating-point variables of a netCDF classic file (CDF-1), whose numbers are all big-endian.
/// </summary>
internal sealed class NetCdfFile
{
    private const int Float = 5;
    private const int Double = 6;

    /// <summary>The sizes of the types byte, char, short, int, float and double, by their codes from 1.</summary>
    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 4, 8];

    private readonly string _name;
    private readonly byte[] _bytes;
    private readonly int _records;
    private readonly int _recordSize;
    private readonly Dictionary<string, Variable> _variables = [];
    private int _position = 4;

    /// <param name="name">What error messages call the file.</param>
    public NetCdfFile(string name, byte[] bytes)
    {
        _name = name;
        _bytes = bytes;
        if (!bytes.AsSpan().StartsWith("CDF\u0001"u8))
        {
            throw Error("it is not in the netCDF classic format");
        }

        _records = Count();
        int[] dimensions = new int[ListLength()];
        for (int n = 0; n < dimensions.Length; n++)
        {
            Name();
            dimensions[n] = Count();
        }

        SkipAttributes();
        for (int left = ListLength(); left > 0; left--)
        {
            string variable = Name();
            long values = 1;
            bool byRecord = false;
            for (int rank = Count(); rank > 0; rank--)
            {
                // The record dimension is the one of length 0.
                int length =
                    Count() is var id && id < dimensions.Length
                        ? dimensions[id]
                        : throw Error($"'{variable}' has an unknown dimension");
                values = Math.Min(values * Math.Max(length, 1), int.MaxValue);
                byRecord = byRecord || length == 0;
            }

            SkipAttributes();
            int type = Type();
            int size = Count();
            _variables[variable] = new Variable(type, (int)values, byRecord, Begin: Count());
            _recordSize += byRecord ? size : 0;
        }
    }

    public static NetCdfFile Open(string path) => new(path, File.ReadAllBytes(path));

    /// <summary>All values of a variable, with its last dimension varying fastest.</summary>
    public double[] Read(string name)
    {
        if (!_variables.TryGetValue(name, out Variable? variable) || variable.Type is not (Float or Double))
        {
            throw Error($"it has no floating-point variable '{name}'");
        }

        int size = TypeSizes[variable.Type];
        int records = variable.ByRecord ? _records : 1;
        if ((double)records * variable.Values * size > _bytes.Length)
        {
            throw Error("it is cut short");
        }

        double[] values = new double[records * variable.Values];
        for (int n = 0; n < values.Length; n++)
        {
            var (record, index) = Math.DivRem(n, variable.Values);
            ReadOnlySpan<byte> bytes = Bytes(variable.Begin + (long)record * _recordSize + (long)index * size, size);
            values[n] =
                variable.Type == Float
                    ? BinaryPrimitives.ReadSingleBigEndian(bytes)
                    : BinaryPrimitives.ReadDoubleBigEndian(bytes);
        }

        return values;
    }

    private void SkipAttributes()
    {
        for (int left = ListLength(); left > 0; left--)
        {
            Name();
            Take((long)TypeSizes[Type()] * Count());
        }
    }

    /// <summary>A list starts with a tag, which its place in the header already tells us.</summary>
    private int ListLength()
    {
        Take(4);
        return Count() is var length && length <= _bytes.Length ? length : throw Error("its header is damaged");
    }

    private int Type() => Count() is >= 1 and <= Double and var type ? type : throw Error("its header is damaged");

    private int Count() =>
        BinaryPrimitives.ReadInt32BigEndian(Take(4)) is >= 0 and var count
            ? count
            : throw Error("its header is damaged");

    private string Name() => Encoding.UTF8.GetString(Take(Count()));

    /// <summary>Everything in the header is padded to four bytes.</summary>
    private ReadOnlySpan<byte> Take(long length)
    {
        ReadOnlySpan<byte> bytes = Bytes(_position, length);
        _position += (bytes.Length + 3) & ~3;
        return bytes;
    }

    private ReadOnlySpan<byte> Bytes(long start, long length) =>
        start >= 0 && start + length <= _bytes.Length
            ? _bytes.AsSpan((int)start, (int)length)
            : throw Error("it is cut short");

    private InvalidDataException Error(string reason) => new($"{_name} cannot be read: {reason}.");

    /// <param name="Values">How many there are, or how many in each record.</param>
    private sealed record Variable(int Type, int Values, bool ByRecord, int Begin);
}
