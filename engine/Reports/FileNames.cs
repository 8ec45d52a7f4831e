namespace CouplingEngine.Reports;

/// <summary>Names files after cases. A case may be called anything, but its file stays in the folder, suits any system and replaces no other.</summary>
internal sealed class FileNames
{
    private const int LongestStem = 120;
    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);

    public string Claim(string stem, string extension)
    {
        string plain = string.Concat(
            stem.Take(LongestStem)
                .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' ? letter : '-')
        );
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(count => $"{plain}{(count == 1 ? "" : $"-{count}")}{extension}")
            .First(_taken.Add);
    }
}
