namespace CouplingEngine.Studies.Sample;

/// <summary>Chooses the years of a series that a sample keeps.</summary>
internal static class RecordedYears
{
    /// <summary>Of a longer series, the default keeps only the decades and the last year.</summary>
    private const int MaxFullSeries = 120;

    private const int YearsPerDecade = 10;

    public static List<ResultRow> Filter(List<ResultRow> series, SampleKeys keys)
    {
        List<ResultRow> kept = series.Count == 1 ? series : series.FindAll(row => IsKept(row, series, keys));
        if (kept.Count == 0)
        {
            string suggestion = Suggestion.For("", series.Select(row => $"{row.Year}"));
            throw keys.Error("years", $"'{series[0].Variable}' has none of these years. {suggestion}");
        }

        return kept;
    }

    private static bool IsKept(ResultRow row, List<ResultRow> series, SampleKeys keys)
    {
        if (keys.Years is { } years)
        {
            return years.Contains(row.Year!.Value);
        }

        return series.Count <= MaxFullSeries || row.Year % YearsPerDecade == 0 || row == series[^1];
    }
}
