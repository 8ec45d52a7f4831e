using System.Text;
using System.Text.Unicode;

namespace CouplingEngine.Core.Data;

/// <summary>Reads text in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static class TextEncoding
{
    private const int WesternWindowsCodePage = 1252;
    private const int SampleBytes = 512;
    private const int BufferBytes = 1 << 14;

    public static StreamReader Open(byte[] bytes, Encoding encoding) =>
        new(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true, BufferBytes);

    /// <summary>The encoding that holds unless a byte-order mark names another.</summary>
    public static Encoding Detect(byte[] bytes, string path)
    {
        ReadOnlySpan<byte> sample = bytes.AsSpan(0, Math.Min(bytes.Length, SampleBytes));
        if (DetectUtf16(sample) is { } utf16)
        {
            return utf16;
        }

        if (HasUtf16OrUtf32Mark(bytes) || Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        if (sample.Contains((byte)0))
        {
            throw new InputException(
                $"{path} is not text. Unpack it if it is an archive, or save it as CSV, xlsx or JSON."
            );
        }

        Serilog.Log.Information(
            "{Path} is not Unicode, and is read as Windows-1252. If its names look wrong, save it as UTF-8",
            path
        );
        return CodePagesEncodingProvider.Instance.GetEncoding(WesternWindowsCodePage)!;
    }

    /// <summary>Latin letters and digits in UTF-16 have a zero in every other byte.</summary>
    private static Encoding? DetectUtf16(ReadOnlySpan<byte> sample)
    {
        int evenZeros = 0;
        int oddZeros = 0;
        for (int i = 0; i + 1 < sample.Length; i += 2)
        {
            evenZeros += sample[i] == 0 ? 1 : 0;
            oddZeros += sample[i + 1] == 0 ? 1 : 0;
        }

        int halfOfThePairs = sample.Length / 4;
        if (Math.Abs(evenZeros - oddZeros) <= halfOfThePairs)
        {
            return null;
        }

        return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static bool HasUtf16OrUtf32Mark(byte[] bytes) =>
        bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..];
}
