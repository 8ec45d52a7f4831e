namespace CouplingEngine.Plugins.Give;

/// <summary>Refuses a table by country with a year missing, which a straight line would otherwise hide.</summary>
internal static class TableYears
{
    /// <summary>The rules that extend a table were made for one that reaches this year.</summary>
    private const int LastYearNeeded = 2100;

    private const int MaxListed = 5;

    public static void Check(Indexed<Series> table, Clock clock)
    {
        // One number for all years lacks none.
        (string Country, HashSet<int> Years)[] rows =
        [
            .. table
                .Labels.Zip(table.All, (country, series) => (Country: country, Years: series.Given!.Years.ToHashSet()))
                .Where(row => row.Years.Count > 0),
        ];
        if (rows.Length == 0)
        {
            return;
        }

        int[] years = YearsInUse([.. rows.SelectMany(row => row.Years).Distinct().Order()], clock);
        CheckEnds(table.Name, years, clock);
        foreach (int year in years)
        {
            string[] lacking = [.. rows.Where(row => !row.Years.Contains(year)).Select(row => row.Country)];
            if (lacking.Length > 0)
            {
                string[] others = [.. rows.Select(row => row.Country).Except(lacking)];
                throw new SettingException(
                    table.Name,
                    $"'{table.Name}' lacks the year {year} for {List(lacking)}, while {List(others)} have it. "
                        + "Give every country the same years."
                );
            }
        }

        CheckForGaps(table.Name, years);
    }

    /// <summary>From the last stated year at or before the start, to the first at or after the end.</summary>
    private static int[] YearsInUse(int[] years, Clock clock)
    {
        int first = years.LastOrDefault(year => year <= clock.Start, years[0]);
        int last = years.FirstOrDefault(year => year >= clock.End, years[^1]);
        return [.. years.Where(year => year >= first && year <= last)];
    }

    private static void CheckEnds(string name, int[] years, Clock clock)
    {
        if (years[0] > clock.Start)
        {
            throw new SettingException(
                name,
                $"'{name}' begins in {years[0]}, but the module starts in {clock.Start}. "
                    + $"Add the year {clock.Start}, or set a later 'start' for it and for the modules that read it."
            );
        }

        int needed = Math.Min(LastYearNeeded, clock.End);
        if (years[^1] < needed)
        {
            throw new SettingException(
                name,
                $"'{name}' ends in {years[^1]}, and only a table that reaches {LastYearNeeded} is extended. "
                    + $"Add the years up to {needed}, or set an earlier time.end."
            );
        }
    }

    /// <summary>A gap is an interval that is a multiple of those beside it. Steps that stay wider are none.</summary>
    private static void CheckForGaps(string name, int[] years)
    {
        int[] intervals = [.. years.Zip(years.Skip(1), (earlier, later) => later - earlier)];
        for (int index = 0; index < intervals.Length; index++)
        {
            int before = intervals.ElementAtOrDefault(index - 1);
            int after = intervals.ElementAtOrDefault(index + 1);
            int spacing = Math.Max(before, after);
            bool isFarEnd = after == 0 && years[index + 1] > LastYearNeeded;
            if (spacing > 0 && intervals[index] > spacing && intervals[index] % spacing == 0 && !isFarEnd)
            {
                throw new SettingException(
                    name,
                    $"'{name}' lacks the year {years[index] + spacing} for every country: "
                        + $"it goes from {years[index]} to {years[index + 1]}, amid steps of {spacing}. "
                        + "Add what is missing."
                );
            }
        }
    }

    private static string List(string[] countries)
    {
        string listed = string.Join(", ", countries.Take(MaxListed));
        return countries.Length > MaxListed ? $"{listed} and {countries.Length - MaxListed} more" : listed;
    }
}
