namespace CouplingEngine.Core;

/// <summary>Tells the user what to write in place of a name that is not known.</summary>
internal static class Suggestion
{
    private const int MaxListed = 40;

    /// <summary>
    /// A sentence with the nearest of <paramref name="known"/> if one is near, and otherwise with all of them.
    /// </summary>
    public static string For(string name, IEnumerable<string> known)
    {
        string[] choices = [.. known.Distinct()];
        if (choices.Length == 0)
        {
            return "There are none to choose from.";
        }

        if (Nearest(name, choices) is { } nearest)
        {
            return $"Did you mean '{nearest}'?";
        }

        return $"Choose from: {MessageText.List(choices, MaxListed)}.";
    }

    /// <summary>Null if none of <paramref name="known"/> is near.</summary>
    /// <param name="maxEdits">For a name that may well be meant as it stands.</param>
    public static string? Nearest(string name, IEnumerable<string> known, int maxEdits = int.MaxValue)
    {
        if (known.MinBy(choice => EditDistance(name, choice)) is not { } nearest)
        {
            return null;
        }

        // A third of the letters, rounded up, may be wrong.
        int allowedEdits = Math.Min(maxEdits, (nearest.Length + 2) / 3);
        return EditDistance(name, nearest) <= allowedEdits ? nearest : null;
    }

    /// <summary>Levenshtein's edit distance, ignoring case.</summary>
    private static int EditDistance(string typed, string choice)
    {
        // One row of the usual table: the distance from the letters typed so far to each prefix of the choice.
        int[] row = [.. Enumerable.Range(0, choice.Length + 1)];
        foreach (char letter in typed)
        {
            int diagonal = row[0];
            row[0]++;
            for (int column = 1; column <= choice.Length; column++)
            {
                bool isSameLetter = char.ToLowerInvariant(letter) == char.ToLowerInvariant(choice[column - 1]);
                int bySubstitution = isSameLetter ? diagonal : diagonal + 1;
                int byInsertionOrDeletion = Math.Min(row[column], row[column - 1]) + 1;
                diagonal = row[column];
                row[column] = Math.Min(bySubstitution, byInsertionOrDeletion);
            }
        }

        return row[^1];
    }
}
