namespace CouplingEngine.Core.Results;

/// <summary>Years in words, for messages.</summary>
internal static class YearSpans
{
    private const int MostSpans = 3;

    /// <summary>As "2025 to 2040 and 2100", where years that are one step apart form a span.</summary>
    /// <param name="years">Ascending, and at least one.</param>
    public static string Of(IEnumerable<int> years, int step)
    {
        List<(int First, int Last)> spans = [];
        foreach (int year in years)
        {
            if (spans.Count > 0 && year - spans[^1].Last <= step)
            {
                spans[^1] = (spans[^1].First, year);
            }
            else
            {
                spans.Add((year, year));
            }
        }

        if (spans.Count > MostSpans)
        {
            return $"some years from {spans[0].First} to {spans[^1].Last}";
        }

        return string.Join(
            " and ",
            spans.Select(span => span.First == span.Last ? $"{span.First}" : $"{span.First} to {span.Last}")
        );
    }
}
