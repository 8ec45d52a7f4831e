using System.Text;
using System.Text.Unicode;

namespace CouplingEngine.Core.Data;

/// <summary>Reads text in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static class TextEncoding
{
    private const int WesternWindows = 1252,
        SampleBytes = 512;

    public static StreamReader Open(byte[] bytes, Encoding encoding) =>
        new(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 14);

    /// <summary>The encoding that holds unless a byte-order mark names another.</summary>
    public static Encoding Detect(byte[] bytes, string path)
    {
        // Latin letters and digits in UTF-16 have a zero in every other byte.
        int sample = Math.Min(bytes.Length, SampleBytes),
            evenZeros = 0,
            oddZeros = 0;
        for (int i = 0; i + 1 < sample; i += 2)
        {
            evenZeros += bytes[i] == 0 ? 1 : 0;
            oddZeros += bytes[i + 1] == 0 ? 1 : 0;
        }

        if (Math.Abs(evenZeros - oddZeros) > sample / 4)
        {
            return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        if (bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] || Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        if (bytes.AsSpan(0, sample).Contains((byte)0))
        {
            throw new InputException(
                $"{path} is not text. Unpack it if it is an archive, or save it as CSV, xlsx or JSON."
            );
        }

        Serilog.Log.Information(
            "{Path} is not Unicode, and is read as Windows-1252. If its names look wrong, save it as UTF-8",
            path
        );
        return CodePagesEncodingProvider.Instance.GetEncoding(WesternWindows)!;
    }
}
