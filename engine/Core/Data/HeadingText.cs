using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data;

/// <summary>The two parts of a heading such as <c>Anomaly (deg C)</c>.</summary>
/// <param name="Unit">Null if the heading has none.</param>
internal sealed record NameAndUnit(string Name, string? Unit);

/// <summary>Reads names and units from the headings of a data file.</summary>
internal static partial class HeadingText
{
    /// <summary>A name in lower case with underscores for spaces, so that it can be compared.</summary>
    public static string ToKey(string name)
    {
        char[]? anyWhiteSpace = null;
        string[] words = name.ToLowerInvariant().Split(anyWhiteSpace, StringSplitOptions.RemoveEmptyEntries);
        return string.Join('_', words);
    }

    /// <summary>Brackets that hold no unit stay in the name.</summary>
    public static NameAndUnit SplitOffUnit(string heading)
    {
        Match match = EndsInBrackets().Match(heading);
        string inBrackets = match.Groups["inBrackets"].Value;
        if (!match.Success || !IsUnitInHeading(inBrackets))
        {
            return new NameAndUnit(heading, Unit: null);
        }

        return new NameAndUnit(match.Groups["name"].Value.TrimEnd(), inBrackets);
    }

    /// <summary>In a heading, 97.5% names a quantile, though it can be parsed as a unit.</summary>
    public static bool IsUnitInHeading(string text)
    {
        Unit? unit = TryParseUnit(text);
        return unit is not null && (unit.Dimensions.Count > 0 || !text.Any(char.IsAsciiDigit));
    }

    public static bool IsKnownUnit(string text) => TryParseUnit(text) is not null;

    private static Unit? TryParseUnit(string text)
    {
        try
        {
            return text.Length > 0 ? Unit.Parse(text) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^(?<name>.+)[(\[](?<inBrackets>[^(\[]+)[)\]]$")]
    private static partial Regex EndsInBrackets();
}
