namespace CouplingEngine.Core.Results;

/// <summary>The countries that a report can draw, and which of them the labels of a dimension stand for.</summary>
internal static class Geography
{
    /// <summary>
    /// Labels are taken for codes of countries only if nearly all are such codes. Among the names of a model's regions,
    /// NAM is North America and not Namibia.
    /// </summary>
    private const double LeastShareOfCodes = 0.9;

    private static readonly Lazy<HashSet<string>> Codes = new(ReadCodes);

    /// <summary>A line for each country, with its code, its name and its outline.</summary>
    public static Stream OpenOutlines() => typeof(Geography).Assembly.GetManifestResourceStream("countries.txt")!;

    /// <summary>For each label, the codes of its countries. Empty if the labels cannot be put on a map.</summary>
    public static string[][] CountriesOf(ModelDimensions dimensions, string dimension, string[] labels)
    {
        if (dimensions.FindMembership(Dimension.Country.Name, dimension) is { } membership)
        {
            ILookup<string, string> members = membership.GroupOf.ToLookup(entry => entry.Value, entry => entry.Key);
            string[][] countries = Array.ConvertAll(labels, label => members[label].ToArray());
            return AreCodes([.. countries.SelectMany(codes => codes)]) ? countries : [];
        }

        // A study may ask for a map of just a few labels, which alone would not show what they are.
        string[] all = [.. labels.Union(dimensions.Find(dimension)?.Labels ?? [])];
        return AreCodes(all) ? [.. labels.Select(label => new[] { label })] : [];
    }

    private static bool AreCodes(string[] labels) =>
        labels.Length > 0 && labels.Count(Codes.Value.Contains) >= LeastShareOfCodes * labels.Length;

    private static HashSet<string> ReadCodes()
    {
        using var reader = new StreamReader(OpenOutlines());
        IEnumerable<string> countries = reader.ReadToEnd().Split('\n').Where(line => line.Contains('\t'));
        return [.. countries.Select(line => line[..line.IndexOf('\t')])];
    }
}
