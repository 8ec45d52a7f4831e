namespace CouplingEngine.Core.Results;

/// <summary>Describes a set of years in words, for messages.</summary>
internal static class YearSpans
{
    private const int MaxSpansListed = 3;

    /// <summary>As "2025 to 2040 and 2100", where years that are one step apart form a span.</summary>
    /// <param name="years">Ascending, and at least one.</param>
    public static string Describe(IEnumerable<int> years, int step)
    {
        List<YearSpan> spans = [];
        foreach (int year in years)
        {
            bool continuesSpan = spans.Count > 0 && year - spans[^1].Last <= step;
            if (continuesSpan)
            {
                spans[^1] = spans[^1] with { Last = year };
            }
            else
            {
                spans.Add(new YearSpan(year, year));
            }
        }

        if (spans.Count > MaxSpansListed)
        {
            return $"some years from {spans[0].First} to {spans[^1].Last}";
        }

        return string.Join(" and ", spans);
    }

    private sealed record YearSpan(int First, int Last)
    {
        public override string ToString() => First == Last ? $"{First}" : $"{First} to {Last}";
    }
}
