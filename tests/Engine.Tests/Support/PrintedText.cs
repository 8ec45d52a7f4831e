using System.Globalization;
using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Compares texts that hold computed numbers, whose last digits differ between kinds of processor.</summary>
internal static partial class PrintedText
{
    /// <summary>The optimizer's own tolerance leaves about this much open in a result.</summary>
    private const double RelativeTolerance = 1e-5;

    /// <summary>
    /// Numbers with fewer significant digits than this are rounded for a reader, and have to be equal.
    /// </summary>
    private const int DigitsOfRawNumbers = 7;

    /// <summary>The first line in which two texts differ, in both forms; null if there is none.</summary>
    public static string? FirstDifference(string stated, string computed)
    {
        string[] statedLines = stated.Split('\n');
        string[] computedLines = computed.Split('\n');
        for (int line = 0; line < Math.Max(statedLines.Length, computedLines.Length); line++)
        {
            string? statedLine = statedLines.ElementAtOrDefault(line);
            string? computedLine = computedLines.ElementAtOrDefault(line);
            if (statedLine is null || computedLine is null || !LinesAgree(statedLine, computedLine))
            {
                return $"line {line + 1} is\n  {statedLine}\nand should be\n  {computedLine}";
            }
        }

        return null;
    }

    /// <summary>Whether two lines have the same words and numbers, however they are spaced.</summary>
    public static bool LinesAgree(string first, string second)
    {
        if (WordsOf(first) != WordsOf(second))
        {
            return false;
        }

        var pairs = Decimals().Matches(first).Zip(Decimals().Matches(second));
        return pairs.All(pair => NumbersAgree(pair.First.Value, pair.Second.Value));
    }

    private static string WordsOf(string line) => Decimals().Replace(line, "#").Replace(" ", "");

    private static bool NumbersAgree(string first, string second)
    {
        if (Math.Max(SignificantDigits(first), SignificantDigits(second)) < DigitsOfRawNumbers)
        {
            return first == second;
        }

        double value = double.Parse(first, CultureInfo.InvariantCulture);
        double other = double.Parse(second, CultureInfo.InvariantCulture);
        return Math.Abs(value - other) <= RelativeTolerance * Math.Abs(value);
    }

    private static int SignificantDigits(string number) => number.Replace(".", "").TrimStart('0').Length;

    [GeneratedRegex(@"\d+(\.\d+)?")]
    private static partial Regex Decimals();
}
