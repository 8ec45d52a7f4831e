using System.Globalization;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The price level of US gross domestic product, from the Bureau of Economic Analysis.</summary>
/// <remarks>
/// Rennert et al. (2022) and EPA (2023) take dollars of 2005 to 2020 with an earlier release of the series, whose ratio
/// is 0.5% above today's. So that costs compare with theirs, that difference is spread evenly over those years.
/// </remarks>
internal static class UsDeflator
{
    public const string Currency = "USD";

    private const int EpaFromYear = 2005;
    private const int EpaToYear = 2020;
    private const double EpaRatio = 113.648 / 87.504;

    public static IReadOnlyDictionary<int, double> Levels => field ??= MatchEpa(ReadPublished());

    private static Dictionary<int, double> MatchEpa(Dictionary<int, double> published)
    {
        double revision = EpaRatio / (published[EpaToYear] / published[EpaFromYear]);
        return published.ToDictionary(level => level.Key, level => level.Value * ShareOfRevision(level.Key));

        double ShareOfRevision(int year)
        {
            double progress = (double)(year - EpaFromYear) / (EpaToYear - EpaFromYear);
            return Math.Pow(revision, Math.Clamp(progress, 0, 1));
        }
    }

    private static Dictionary<int, double> ReadPublished()
    {
        using var reader = new StreamReader(
            typeof(UsDeflator).Assembly.GetManifestResourceStream("us-gdp-deflator.csv")!
        );
        string[] lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string[]> rows = lines.Where(line => !line.StartsWith('#')).Select(line => line.Split(','));
        return rows.ToDictionary(
            cells => int.Parse(cells[0], CultureInfo.InvariantCulture),
            cells => double.Parse(cells[1], CultureInfo.InvariantCulture)
        );
    }
}
