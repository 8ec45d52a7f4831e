using System.Buffers.Binary;
using System.Text;

namespace CouplingEngine.Reports;

/// <summary>Writes variables of doubles in netCDF's 64-bit offset format (CDF-2), which every netCDF library reads. All numbers are big-endian.</summary>
internal sealed class NetCdfWriter(params (string Name, string Value)[] globalAttributes)
{
    private const int DimensionTag = 10,
        VariableTag = 11,
        AttributeTag = 12,
        CharType = 2,
        DoubleType = 6;

    private readonly List<(string Name, int Length)> _dimensions = [];
    private readonly List<(string Name, int[] Dimensions, double[] Values, (string, string)[] Attributes)> _variables =
    [];
    private readonly HashSet<string> _names = [];

    /// <summary>A name of letters, digits and underscores that nothing else in the file has.</summary>
    public string Reserve(string wanted)
    {
        string stem = string.Concat(
            wanted.Take(128).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')
        );
        stem = stem is [var first, ..] && char.IsAsciiLetter(first) ? stem : "v" + stem;
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(count => count == 1 ? stem : $"{stem}_{count}")
            .First(_names.Add);
    }

    /// <returns>The number by which variables refer to it.</returns>
    public int AddDimension(string name, int length)
    {
        _dimensions.Add((name, length));
        return _dimensions.Count - 1;
    }

    /// <param name="values">The last dimension varies fastest.</param>
    public void AddVariable(
        string name,
        int[] dimensions,
        double[] values,
        params (string Name, string Value)[] attributes
    ) => _variables.Add((name, dimensions, values, attributes));

    public void WriteTo(Stream stream)
    {
        // The header says where the data begin, and its length does not depend on that.
        stream.Write(Header(dataStart: Header(0).Length));
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        foreach (double value in _variables.SelectMany(variable => variable.Values))
        {
            BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
            stream.Write(bytes);
        }
    }

    private byte[] Header(long dataStart)
    {
        List<byte> header = [.. "CDF\u0002"u8];
        Integers(0, DimensionTag, _dimensions.Count);
        foreach (var (name, length) in _dimensions)
        {
            Text(name);
            Integers(length);
        }

        Attributes(globalAttributes);
        Integers(VariableTag, _variables.Count);
        foreach (var (name, dimensions, values, attributes) in _variables)
        {
            long size = (long)sizeof(double) * values.Length;
            Text(name);
            Integers([dimensions.Length, .. dimensions]);
            Attributes(attributes);
            Integers(DoubleType, (int)size, (int)(dataStart >> 32), (int)dataStart);
            dataStart += size;
        }

        return [.. header];

        void Integers(params int[] numbers) =>
            header.AddRange(
                numbers.SelectMany(number =>
                    new[] { (byte)(number >> 24), (byte)(number >> 16), (byte)(number >> 8), (byte)number }
                )
            );

        void Text(string text)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            Integers(bytes.Length);
            header.AddRange([.. bytes, .. new byte[-bytes.Length & 3]]);
        }

        void Attributes((string Name, string Value)[] attributes)
        {
            Integers(attributes.Length == 0 ? 0 : AttributeTag, attributes.Length);
            foreach (var (name, value) in attributes)
            {
                Text(name);
                Integers(CharType);
                Text(value);
            }
        }
    }
}
