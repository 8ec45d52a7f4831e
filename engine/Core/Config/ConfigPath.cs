using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Config;

/// <summary>One step of a path into a config: a key, a position in a list, or a label.</summary>
internal readonly record struct PathKey(string Name, bool IsLabel);

/// <summary>
/// Splits a path such as <c>study.limits[0].max</c> or <c>modules.economy.population[N. America]</c>.
/// </summary>
internal static partial class ConfigPath
{
    /// <summary>A malformed path gives an empty key.</summary>
    public static PathKey[] Parse(string path)
    {
        List<PathKey> keys = [];
        foreach (Match step in Step().Matches("." + path))
        {
            Group inBrackets = step.Groups["bracketed"];
            string name = inBrackets.Success ? inBrackets.Value : step.Groups["dotted"].Value;
            keys.Add(new PathKey(name, IsLabel: inBrackets.Success && !int.TryParse(name, out _)));
        }

        return [.. keys];
    }

    [GeneratedRegex(@"\[(?<bracketed>[^\[\]]*)\]?|\.?(?<dotted>[^.\[]+)|\.")]
    private static partial Regex Step();
}
