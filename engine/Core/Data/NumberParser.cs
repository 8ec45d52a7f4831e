using System.Globalization;
using System.Text.RegularExpressions;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>What a file's unmistakable numbers show. It settles those such as 1,234.</summary>
internal enum DecimalMark
{
    Unknown,
    Point,
    Comma,
}

/// <summary>Numbers and years as people and spreadsheets write them, whatever the machine's locale.</summary>
internal static partial class NumberParser
{
    public static bool IsMissing(string cell) =>
        cell.Length == 0 || (!char.IsAsciiDigit(cell[^1]) && Missing().IsMatch(cell));

    /// <summary>Null for text, and for a number that could be read in two ways.</summary>
    public static double? Parse(string cell, DecimalMark mark)
    {
        if (mark != DecimalMark.Comma && Plain(cell) is { } number)
        {
            return number;
        }

        cell = cell.Replace('−', '-').Replace('–', '-');
        cell = GroupedBySpaces().IsMatch(cell)
            ? string.Concat(cell.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('\'' or '’')))
            : cell;
        bool isAmbiguous = Ambiguous().IsMatch(cell);
        return (isAmbiguous ? mark : MarkOf(cell)) switch
        {
            DecimalMark.Comma when isAmbiguous && cell.Contains('.') => null,
            DecimalMark.Comma => Plain(
                (GroupedByPoints().IsMatch(cell) ? cell.Replace(".", "") : cell).Replace(',', '.')
            ),
            DecimalMark.Point => Plain(GroupedByCommas().IsMatch(cell) ? cell.Replace(",", "") : cell),
            _ => Plain(cell),
        };
    }

    /// <summary>Why <see cref="Parse"/> gave nothing, and what to do.</summary>
    public static string Complaint(string cell) =>
        Ambiguous().IsMatch(cell)
            ? $"'{cell}' could be {cell.Replace(',', '.')} or {cell.Replace(",", "").Replace(".", "")}. Save the file without thousands separators and with decimal points."
            : $"'{(cell.Length > 40 ? cell[..40] + "..." : cell)}' is not a number. Correct it, or leave the cell empty if the value is missing.";

    /// <summary>The mark that a cell proves, if it is a number.</summary>
    public static DecimalMark MarkOf(string cell) =>
        !Fraction().IsMatch(cell) || Ambiguous().IsMatch(cell) ? DecimalMark.Unknown
        : cell.LastIndexOf(',') > cell.LastIndexOf('.')
            ? (GroupedByCommas().IsMatch(cell) ? DecimalMark.Point : DecimalMark.Comma)
        : GroupedByPoints().IsMatch(cell) ? DecimalMark.Comma
        : DecimalMark.Point;

    /// <summary>Reads 2010, 2010.0, 2,010, R's X2010 and a date such as 2010-07-01.</summary>
    public static int? Year(string cell)
    {
        if (!int.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int year))
        {
            if (DressedYear().Match(cell) is not { Success: true } match)
            {
                return null;
            }

            year = int.Parse(
                string.Concat(match.Groups["year"].Value.Where(char.IsAsciiDigit)),
                CultureInfo.InvariantCulture
            );
        }

        return year is >= Binder.FirstYear and <= Binder.LastYear ? year : null;
    }

    private static double? Plain(string cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && !double.IsNaN(number)
            ? number
            : null;

    [GeneratedRegex(@"^(\*+|\.+|[-–—]+|#?n/?a|n\.a\.|nan|null|none)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex("^[-+]?[0-9]*([.,][0-9]+)+([eE][-+]?[0-9]+)?$")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedByCommas();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedByPoints();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([\s'’][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex GroupedBySpaces();

    [GeneratedRegex(
        @"^(?:[XxYy](?<year>[0-9]{4})|(?<year>[12][,\s][0-9]{3})|(?<year>[0-9]{4})(?:[.,]0+|-[01][0-9]-[0-3][0-9](?:[ T][0-9:]+Z?)?))$"
    )]
    private static partial Regex DressedYear();
}
