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

    /// <summary>Where the header is being read. It begins after the four bytes of the signature.</summary>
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

        _records = ReadCount();
        int[] dimensions = ReadDimensions();
        SkipAttributes();
        for (int left = ReadListLength(); left > 0; left--)
        {
            string variableName = ReadName();
            Variable variable = ReadVariable(variableName, dimensions);
            _variables[variableName] = variable;
            if (variable.ByRecord)
            {
                _recordSize += variable.Size;
            }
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

    /// <summary>The length of each. That of the record dimension is 0.</summary>
    private int[] ReadDimensions()
    {
        int[] lengths = new int[ReadListLength()];
        for (int dimension = 0; dimension < lengths.Length; dimension++)
        {
            ReadName();
            lengths[dimension] = ReadCount();
        }

        return lengths;
    }

    private Variable ReadVariable(string name, int[] dimensions)
    {
        long values = 1;
        bool byRecord = false;
        for (int rank = ReadCount(); rank > 0; rank--)
        {
            int dimension = ReadCount();
            if (dimension >= dimensions.Length)
            {
                throw Error($"'{name}' has an unknown dimension");
            }

            int length = dimensions[dimension];
            values = Math.Min(values * Math.Max(length, 1), int.MaxValue);
            byRecord |= length == 0;
        }

        SkipAttributes();
        int type = ReadType();
        int size = ReadCount();
        int begin = ReadCount();
        return new Variable(type, (int)values, byRecord, size, begin);
    }

    private void SkipAttributes()
    {
        for (int left = ReadListLength(); left > 0; left--)
        {
            ReadName();
            int sizeOfValue = TypeSizes[ReadType()];
            Take((long)sizeOfValue * ReadCount());
        }
    }

    /// <summary>A list starts with a tag, which its place in the header already tells us.</summary>
    private int ReadListLength()
    {
        Take(sizeof(int));
        return ReadInteger(min: 0, max: _bytes.Length);
    }

    private int ReadType() => ReadInteger(min: 1, max: Double);

    private int ReadCount() => ReadInteger(min: 0, max: int.MaxValue);

    private int ReadInteger(int min, int max)
    {
        int value = BinaryPrimitives.ReadInt32BigEndian(Take(sizeof(int)));
        if (value < min || value > max)
        {
            throw Error("its header is damaged");
        }

        return value;
    }

    private string ReadName() => Encoding.UTF8.GetString(Take(ReadCount()));

    /// <summary>Everything in the header is padded to four bytes.</summary>
    private ReadOnlySpan<byte> Take(long length)
    {
        ReadOnlySpan<byte> bytes = Bytes(_position, length);
        _position += (bytes.Length + 3) / 4 * 4;
        return bytes;
    }

    private ReadOnlySpan<byte> Bytes(long start, long length)
    {
        if (start < 0 || start + length > _bytes.Length)
        {
            throw Error("it is cut short");
        }

        return _bytes.AsSpan((int)start, (int)length);
    }

    private InvalidDataException Error(string reason) => new($"{_name} cannot be read: {reason}.");

    /// <param name="Values">How many there are, or how many in each record.</param>
    /// <param name="Size">The bytes that those take.</param>
    /// <param name="Begin">Where in the file the first lies.</param>
    private sealed record Variable(int Type, int Values, bool ByRecord, int Size, int Begin);
}
