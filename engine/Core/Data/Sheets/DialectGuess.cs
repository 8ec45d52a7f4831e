using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data.Sheets;

/// <summary>Works out from the start of a delimited file its separator, its comments and its decimal mark.</summary>
internal static partial class DialectGuess
{
    /// <summary>MATLAB and TeX, INI files, and Fortran begin their comments so.</summary>
    private const string OtherCommentMarks = "%;!";

    private const int SampleCharacters = 1 << 18;
    private const int SampleLines = 500;
    private const int SampleCharactersOfLine = 400;
    private const int SampleNumbers = 20_000;
    private const int SampleMarks = 2_000;

    private const StringSplitOptions NonBlank = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    /// <summary>In order of preference, since a file with semicolons may have commas in every number.</summary>
    private static readonly Separator[] Delimiters =
    [
        Separator.Tab,
        Separator.Semicolon,
        Separator.Comma,
        Separator.Bar,
    ];

    public static TextDialect FindDialect(string text, Separator? stated)
    {
        string[] lines = SampleOf(text);
        Separator separator = stated ?? SeparatorOfNumbers(lines) ?? SeparatorOfText(lines);
        return new TextDialect(separator, FindCommentMark(lines, separator));
    }

    /// <summary>The mark that most of the unambiguous numbers have; null if they show none.</summary>
    public static DecimalMark? FindDecimalMark(IEnumerable<Row> rows)
    {
        IEnumerable<string> numbers = rows.Where(row => !row.IsComment).SelectMany(TrailingNumbers);
        IEnumerable<DecimalMark?> shown = numbers.Take(SampleNumbers).Select(NumberParser.MarkOf);
        List<DecimalMark?> marks = [.. shown.Where(mark => mark is not null).Take(SampleMarks)];
        int commas = marks.Count(mark => mark == DecimalMark.Comma);
        int points = marks.Count(mark => mark == DecimalMark.Point);
        if (commas == points)
        {
            return null;
        }

        return commas > points ? DecimalMark.Comma : DecimalMark.Point;
    }

    /// <summary>The first lines, without the usual comments and with a placeholder for each quoted cell.</summary>
    private static string[] SampleOf(string text)
    {
        string start = text[..Math.Min(text.Length, SampleCharacters)];
        return CommentOrQuoted().Replace(start, Placeholder).Split(['\n', '\r'], NonBlank);
    }

    private static string Placeholder(Match match)
    {
        if (match.Groups["comment"].Success)
        {
            return "";
        }

        return IsNumber(match.Value.Trim('"')) ? "0" : "q";
    }

    /// <summary>
    /// The separator that leaves the most digits in cells that are numbers; null if none leaves any. Prose has no say
    /// in this, however many commas it holds.
    /// </summary>
    private static Separator? SeparatorOfNumbers(string[] allLines)
    {
        IEnumerable<string> starts = allLines.Select(line => line[..Math.Min(line.Length, SampleCharactersOfLine)]);
        string[] lines = [.. starts.Where(line => line.Any(char.IsAsciiDigit)).Take(SampleLines)];
        Separator delimiter = Delimiters.MaxBy(candidate => lines.Sum(line => DigitsInNumbers(line, candidate)));

        // Spaces also split what a tab parts, so a line counts for them only where they find more.
        int forDelimiter = 0;
        int forSpaces = 0;
        foreach (string line in lines)
        {
            int byDelimiter = DigitsInNumbers(line, delimiter);
            int bySpaces = DigitsInAlignedNumbers(line);
            if (bySpaces > byDelimiter)
            {
                forSpaces += bySpaces;
            }
            else
            {
                forDelimiter += byDelimiter;
            }
        }

        if (forSpaces > forDelimiter)
        {
            return Separator.Spaces;
        }

        return forDelimiter > 0 ? delimiter : null;
    }

    private static int DigitsInNumbers(string line, Separator delimiter)
    {
        string[] cells = line.Split((char)delimiter, StringSplitOptions.TrimEntries);
        return cells.Length < 2 ? 0 : CountDigits(cells.Where(IsNumber));
    }

    /// <summary>A line with more words than numbers is prose, and one with a single number is no row.</summary>
    private static int DigitsInAlignedNumbers(string line)
    {
        string[] cells = line.Split([' ', '\t'], NonBlank);
        string[] numbers = Array.FindAll(cells, IsNumber);
        bool endsInNumbers = cells.Length > 2 && cells[^2..].All(IsNumber);
        bool isRow = numbers.Length >= 2 && (2 * numbers.Length >= cells.Length || endsInNumbers);
        return isRow ? CountDigits(numbers) : 0;
    }

    private static int CountDigits(IEnumerable<string> cells) => cells.Sum(cell => cell.Count(char.IsAsciiDigit));

    private static bool IsNumber(string cell) =>
        cell is [.., >= '0' and <= '9'] && (NumberParser.IsNumber(cell, DecimalMark.Point) || YearParser.IsYear(cell));

    /// <summary>For a table without numbers: the first delimiter that is in many of its lines.</summary>
    private static Separator SeparatorOfText(string[] lines)
    {
        int CountLinesWith(Separator delimiter) => lines.Count(line => line.Contains((char)delimiter));

        int highestCount = Delimiters.Max(CountLinesWith);
        return Delimiters.FirstOrDefault(delimiter => 2 * CountLinesWith(delimiter) > highestCount, Separator.Comma);
    }

    /// <summary>
    /// Further down, such a mark may begin a cell, as in "% of output". So the file must begin with it.
    /// </summary>
    private static char FindCommentMark(string[] lines, Separator separator)
    {
        bool isCommentMark = lines.Length > 0 && OtherCommentMarks.Contains(lines[0][0]);
        return isCommentMark && lines[0][0] != (char)separator ? lines[0][0] : TextDialect.UsualCommentMark;
    }

    /// <summary>The last run of numbers in a row: its values without its labels, which may look like numbers.</summary>
    private static IEnumerable<string> TrailingNumbers(Row row)
    {
        IEnumerable<string> fromRight = Enumerable.Reverse(row.Cells).Where(cell => !NumberParser.IsMissing(cell));
        return fromRight.SkipWhile(IsText).TakeWhile(cell => !IsText(cell));

        static bool IsText(string cell) => !NumberParser.IsNumber(cell, DecimalMark.Point);
    }

    /// <summary>A line that begins with #, or a cell in quotation marks.</summary>
    [GeneratedRegex("""(?<=^|[\r\n])(?<comment> *#[^\r\n]*)|(?<=^|[\s,;|])(?>"[^"]*")+""")]
    private static partial Regex CommentOrQuoted();
}
