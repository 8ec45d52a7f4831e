using System.Globalization;

namespace CouplingEngine.Plugins.Impacts;

/// <summary>Reads the files in <c>Data</c>, which are part of the assembly.</summary>
internal static class EmbeddedTable
{
    /// <summary>The cells of each line that is not a comment.</summary>
    public static string[][] Read(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedTable).Assembly.GetManifestResourceStream(name)!);
        string[] lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Where(line => line[0] != '#').Select(line => line.Split(','))];
    }

    public static TNumber[] Parse<TNumber>(string[] cells)
        where TNumber : IParsable<TNumber> =>
        Array.ConvertAll(cells, cell => TNumber.Parse(cell, CultureInfo.InvariantCulture));
}
