namespace CouplingEngine.Reports;

/// <summary>
/// Names files after cases. A case may be called anything, but its file stays in the folder, suits any system and
/// replaces no other.
/// </summary>
internal sealed class FileNames
{
    private const int LongestStem = 120;
    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A name like the one that is asked for, with a number after it if that is taken.</summary>
    public string Claim(string stem, string extension)
    {
        string safeStem = string.Concat(stem.Take(LongestStem).Select(SafeCharacter));
        string name = safeStem + extension;
        for (int count = 2; !_taken.Add(name); count++)
        {
            name = $"{safeStem}-{count}{extension}";
        }

        return name;
    }

    private static char SafeCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '.' or '_' ? character : '-';
}
