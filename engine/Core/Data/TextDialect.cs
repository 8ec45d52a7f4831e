using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data;

/// <summary>Works out from the start of a delimited file which separator and which decimal mark it uses.</summary>
internal static partial class TextDialect
{
    /// <summary>Stands for any run of spaces and tabs, as in a file whose columns are aligned.</summary>
    public const char Spaces = ' ';

    /// <summary>In order of preference, since a file with semicolons may have commas in every number.</summary>
    private const string Separators = "\t;,|";

    private const int SampleRows = 200;
    private const int SampleCells = 20_000;
    private const int SampleCharacters = 1 << 18;

    /// <param name="maxLength">A length that the text is known not to exceed.</param>
    public static char DetectSeparator(TextReader text, int maxLength)
    {
        string[] lines = SampleLines(text, maxLength);
        int[] linesWithSeparator = [.. Separators.Select(separator => lines.Count(line => line.Contains(separator)))];
        int highestCount = linesWithSeparator.Max();

        int alignedLines = lines.Count(AlignedNumbers().IsMatch);
        if (alignedLines > 0 && alignedLines >= highestCount)
        {
            return Spaces;
        }

        if (highestCount == 0)
        {
            return ',';
        }

        int firstFrequent = Array.FindIndex(linesWithSeparator, count => 2 * count > highestCount);
        return Separators[firstFrequent];
    }

    /// <summary>The mark that most of the unambiguous numbers have.</summary>
    public static DecimalMark DetectDecimalMark(IEnumerable<Row> rows)
    {
        IEnumerable<string> numbers = rows.Where(row => !row.IsComment).SelectMany(TrailingNumbers);
        List<DecimalMark> marks = [.. numbers.Take(SampleCells).Select(NumberParser.MarkOf)];
        int commas = marks.Count(mark => mark == DecimalMark.Comma);
        int points = marks.Count(mark => mark == DecimalMark.Point);
        if (commas == points)
        {
            return DecimalMark.Unknown;
        }

        return commas > points ? DecimalMark.Comma : DecimalMark.Point;
    }

    /// <summary>The first lines that have digits, or else the first lines, without comments and quoted text.</summary>
    private static string[] SampleLines(TextReader text, int maxLength)
    {
        char[] buffer = new char[Math.Min(maxLength, SampleCharacters)];
        int length = text.ReadBlock(buffer);
        string masked = CommentOrQuoted().Replace(new string(buffer, 0, length), Mask);

        const StringSplitOptions NonBlank = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        string[] lines = masked.Split(['\n', '\r'], NonBlank);
        IEnumerable<string> dataLines = lines.Any(HasDigit) ? lines.Where(HasDigit) : lines;
        return [.. dataLines.Take(SampleRows)];
    }

    /// <summary>Drops a comment. A quoted cell becomes a placeholder, which has a digit if the cell had one.</summary>
    private static string Mask(Match match)
    {
        if (match.Groups["comment"].Success)
        {
            return "";
        }

        return HasDigit(match.Value) ? "q0" : "q";
    }

    private static bool HasDigit(string text) => text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>The last run of numbers in a row: its values without its labels, which may look like numbers.</summary>
    private static IEnumerable<string> TrailingNumbers(Row row)
    {
        IEnumerable<string> fromRight = Enumerable.Reverse(row.Cells).Where(cell => !NumberParser.IsMissing(cell));
        return fromRight.SkipWhile(IsText).TakeWhile(cell => !IsText(cell));
    }

    private static bool IsText(string cell) => NumberParser.Parse(cell, DecimalMark.Point) is null;

    /// <summary>A line that begins with #, or a cell in quotation marks.</summary>
    [GeneratedRegex("""(?<=^|[\r\n])(?<comment> *#[^\r\n]*)|(?<=^|[\s,;|])(?>"[^"]*")+""")]
    private static partial Regex CommentOrQuoted();

    /// <summary>A line such as <c>1850   -0.41   0.12</c>.</summary>
    [GeneratedRegex(@"^[-0-9.]+ +[-+.*0-9][^;\t]*$")]
    private static partial Regex AlignedNumbers();
}
