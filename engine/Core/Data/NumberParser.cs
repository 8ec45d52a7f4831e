using System.Globalization;
using System.Text.RegularExpressions;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>
/// The decimal mark that a file's unambiguous numbers use. It decides how to read a number such as 1,234.
/// </summary>
internal enum DecimalMark
{
    Unknown,
    Point,
    Comma,
}

/// <summary>Reads numbers and years as people and spreadsheets write them, whatever the machine's locale.</summary>
internal static partial class NumberParser
{
    /// <summary>The most characters of a cell that a message quotes.</summary>
    private const int MaxQuotedLength = 40;

    private const char MinusSign = '−';
    private const char EnDash = '–';

    /// <summary>Whether a cell is empty, or holds a placeholder such as NA.</summary>
    public static bool IsMissing(string cell)
    {
        if (cell.Length == 0)
        {
            return true;
        }

        // The test for a digit spares nearly every cell the regular expression.
        return !char.IsAsciiDigit(cell[^1]) && MissingValue().IsMatch(cell);
    }

    public static bool IsNumber(string cell, DecimalMark mark) => Parse(cell, mark) is not null;

    public static bool IsYear(string cell) => ParseYear(cell) is not null;

    /// <summary>Null for text, and for a number that could be read in two ways.</summary>
    /// <param name="mark">The decimal mark of the file.</param>
    public static double? Parse(string cell, DecimalMark mark)
    {
        if (mark != DecimalMark.Comma && ParseInvariant(cell) is { } number)
        {
            return number;
        }

        return ParseLocalized(cell, mark);
    }

    /// <summary>Why <see cref="Parse"/> gave nothing, and what to do.</summary>
    public static string ExplainFailure(string cell)
    {
        if (Ambiguous().IsMatch(cell))
        {
            string asFraction = cell.Replace(',', '.');
            string asThousands = cell.Replace(",", "").Replace(".", "");
            return $"'{cell}' could be {asFraction} or {asThousands}. "
                + "Save the file without thousands separators and with decimal points.";
        }

        string quoted = cell.Length > MaxQuotedLength ? cell[..MaxQuotedLength] + "..." : cell;
        return $"'{quoted}' is not a number. Correct it, or leave the cell empty if the value is missing.";
    }

    /// <summary>The decimal mark that a cell proves, if it is a number.</summary>
    public static DecimalMark MarkOf(string cell)
    {
        if (!HasPointOrComma().IsMatch(cell) || Ambiguous().IsMatch(cell))
        {
            return DecimalMark.Unknown;
        }

        // The last mark is the decimal mark, unless it only groups thousands, as in 1,234,567.
        bool lastMarkIsComma = cell.LastIndexOf(',') > cell.LastIndexOf('.');
        if (lastMarkIsComma)
        {
            return GroupedByCommas().IsMatch(cell) ? DecimalMark.Point : DecimalMark.Comma;
        }

        return GroupedByPoints().IsMatch(cell) ? DecimalMark.Comma : DecimalMark.Point;
    }

    /// <summary>Reads 2010, 2010.0, 2,010, R's X2010 and a date such as 2010-07-01.</summary>
    public static int? ParseYear(string cell)
    {
        if (!int.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int year))
        {
            Match match = FormattedYear().Match(cell);
            if (!match.Success)
            {
                return null;
            }

            string digits = string.Concat(match.Groups["year"].Value.Where(char.IsAsciiDigit));
            year = int.Parse(digits, CultureInfo.InvariantCulture);
        }

        return year is >= Binder.FirstYear and <= Binder.LastYear ? year : null;
    }

    /// <summary>Reads a number that may have a typographic minus, thousands separators or a decimal comma.</summary>
    private static double? ParseLocalized(string cell, DecimalMark fileMark)
    {
        cell = cell.Replace(MinusSign, '-').Replace(EnDash, '-');
        if (GroupedBySpaces().IsMatch(cell))
        {
            cell = string.Concat(cell.Where(letter => !IsSpaceOrApostrophe(letter)));
        }

        bool isAmbiguous = Ambiguous().IsMatch(cell);
        DecimalMark mark = isAmbiguous ? fileMark : MarkOf(cell);
        return mark switch
        {
            // Even among decimal commas, 1.234 may be a fraction that was pasted from elsewhere.
            DecimalMark.Comma when isAmbiguous && cell.Contains('.') => null,
            DecimalMark.Comma => ParseWithDecimalComma(cell),
            DecimalMark.Point => ParseWithDecimalPoint(cell),
            _ => ParseInvariant(cell),
        };
    }

    private static bool IsSpaceOrApostrophe(char letter) => char.IsWhiteSpace(letter) || letter is '\'' or '’';

    private static double? ParseWithDecimalComma(string cell)
    {
        string ungrouped = GroupedByPoints().IsMatch(cell) ? cell.Replace(".", "") : cell;
        return ParseInvariant(ungrouped.Replace(',', '.'));
    }

    private static double? ParseWithDecimalPoint(string cell)
    {
        string ungrouped = GroupedByCommas().IsMatch(cell) ? cell.Replace(",", "") : cell;
        return ParseInvariant(ungrouped);
    }

    private static double? ParseInvariant(string cell)
    {
        bool isParsed = double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isParsed && !double.IsNaN(number) ? number : null;
    }

    /// <summary>Asterisks, dots, dashes, NA, #N/A, NaN and the like.</summary>
    [GeneratedRegex(@"^(\*+|\.+|[-–—]+|#?n/?a|n\.a\.|nan|null|none)$", RegexOptions.IgnoreCase)]
    private static partial Regex MissingValue();

    /// <summary>A number such as 1,234 or 1.234, whose mark may group thousands or begin a fraction.</summary>
    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    /// <summary>A number with at least one point or comma.</summary>
    [GeneratedRegex("^[-+]?[0-9]*([.,][0-9]+)+([eE][-+]?[0-9]+)?$")]
    private static partial Regex HasPointOrComma();

    /// <summary>A number such as 1,234,567.8.</summary>
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedByCommas();

    /// <summary>A number such as 1.234.567,8.</summary>
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedByPoints();

    /// <summary>A number such as 1 234 567,8 or 1'234'567.8.</summary>
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([\s'’][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex GroupedBySpaces();

    /// <summary>X2010 or Y2010; 2,010 or 2 010; or 2010 followed by .0 or by the rest of a date and time.</summary>
    [GeneratedRegex(
        "^(?:[XxYy](?<year>[0-9]{4})"
            + @"|(?<year>[12][,\s][0-9]{3})"
            + "|(?<year>[0-9]{4})(?:[.,]0+|-[01][0-9]-[0-3][0-9](?:[ T][0-9:]+Z?)?))$"
    )]
    private static partial Regex FormattedYear();
}
