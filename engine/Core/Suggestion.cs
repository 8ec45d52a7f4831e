namespace CouplingEngine.Core;

/// <summary>The remedy for a name that is not known.</summary>
internal static class Suggestion
{
    private const int MostListed = 40;

    /// <summary>A sentence with the nearest of <paramref name="known"/> if one is near, and otherwise with all of them.</summary>
    public static string For(string name, IEnumerable<string> known)
    {
        string[] choices = [.. known.Distinct()];
        string? nearest = choices.MinBy(choice => Distance(name, choice));
        if (nearest is null)
        {
            return "There are none to choose from.";
        }

        return Distance(name, nearest) <= (nearest.Length + 2) / 3
            ? $"Did you mean '{nearest}'?"
            : $"Choose from: {string.Join(", ", choices.Take(MostListed))}{(choices.Length > MostListed ? $" and {choices.Length - MostListed} more" : "")}.";
    }

    /// <summary>Levenshtein's edit distance, ignoring case.</summary>
    private static int Distance(string typed, string choice)
    {
        int[] row = [.. Enumerable.Range(0, choice.Length + 1)];
        foreach (char letter in typed)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= choice.Length; j++)
            {
                int change = char.ToLowerInvariant(letter) == char.ToLowerInvariant(choice[j - 1]) ? 0 : 1;
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + change, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
