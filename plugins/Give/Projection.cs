namespace CouplingEngine.Plugins.Give;

/// <summary>One country in one year, in the units of the tables.</summary>
internal readonly record struct CountryYear(double Gdp, double Population, double DeathRate);

/// <summary>One country's tables, read in any year (Rennert et al. 2022; EPA 2023).</summary>
/// <remarks>
/// GDP and population are straight between the stated years. After its table, the growth of population falls in a
/// straight line to zero in 2200, and that of income per head to zero in 2300.
/// </remarks>
internal sealed class Projection
{
    private const int PopulationLevelsOff = 2200;
    private const int IncomeLevelsOff = 2300;

    /// <summary>The years for which one death rate holds, and over which the last growth of income is taken.</summary>
    private const int PeriodYears = 5;

    private readonly TimeSeries _deathRate;
    private readonly TimeSeries _population;
    private readonly TimeSeries _gdp;

    public Projection(TimeSeries gdp, TimeSeries population, TimeSeries deathRate, int end)
    {
        _deathRate = deathRate;
        _population = ExtendPopulation(population, end + PeriodYears);
        _gdp = ExtendGdp(gdp, _population, end);
    }

    public CountryYear In(int year) => new(_gdp[year], _population[year], _deathRate[EndOfPeriod(year)]);

    /// <summary>As in GIVE's data, whose death rates are deaths over a rounded population.</summary>
    public CountryYear RoundedIn(int year)
    {
        int periodEnd = EndOfPeriod(year);
        double meanPopulation = Enumerable.Range(periodEnd - PeriodYears + 1, PeriodYears).Average(RoundedPopulation);
        double middlePopulation = RoundedPopulation(periodEnd - PeriodYears / 2);
        double deathRate = _deathRate[periodEnd] * meanPopulation / middlePopulation;
        return new CountryYear(_gdp[year], RoundedPopulation(year), deathRate);
    }

    private static TimeSeries ExtendPopulation(TimeSeries table, int end)
    {
        if (table.Years is not [.., int last] || last >= end)
        {
            return table;
        }

        double growth = table[last] / table[last - 1] - 1;
        return Append(table, Grow(table[last], growth, last, PopulationLevelsOff, end));
    }

    private static TimeSeries ExtendGdp(TimeSeries table, TimeSeries population, int end)
    {
        if (table.Years is not [.., int last] || last >= end)
        {
            return table;
        }

        // For this one rate it is income that is straight between the years, and not GDP.
        double lastIncome = table[last] / population[last];
        double earlierIncome = table[last - PeriodYears] / population[last - PeriodYears];
        double incomeYearBefore = lastIncome - (lastIncome - earlierIncome) / PeriodYears;
        double growth = lastIncome / incomeYearBefore - 1;

        var incomes = Grow(lastIncome, growth, last, IncomeLevelsOff, end);
        return Append(table, incomes.Select(income => (income.Year, income.Value * population[income.Year])));
    }

    /// <summary>The years after <paramref name="from"/>, at a rate of growth that falls to zero.</summary>
    private static IEnumerable<(int Year, double Value)> Grow(
        double value,
        double growth,
        int from,
        int levelsOff,
        int end
    )
    {
        for (int year = from + 1; year <= end; year++)
        {
            if (year < levelsOff)
            {
                value *= 1 + growth * (levelsOff - year) / (levelsOff - from);
            }

            yield return (year, value);
        }
    }

    private static TimeSeries Append(TimeSeries table, IEnumerable<(int Year, double Value)> later) =>
        new([
            .. table.Years.Zip(table.Values, KeyValuePair.Create),
            .. later.Select(point => KeyValuePair.Create(point.Year, point.Value)),
        ]);

    /// <summary>The year whose death rate holds: the next stated one, or the next fifth in a longer interval.</summary>
    private int EndOfPeriod(int year)
    {
        IReadOnlyList<int> stated = _deathRate.Years;
        int next = 0;
        while (next < stated.Count && stated[next] < year)
        {
            next++;
        }

        if (next == 0 || next == stated.Count)
        {
            return year;
        }

        int periods = (year - stated[next - 1] + PeriodYears - 1) / PeriodYears;
        return Math.Min(stated[next - 1] + periods * PeriodYears, stated[next]);
    }

    private double RoundedPopulation(int year)
    {
        double millions = _population[year];
        return millions >= 1000 ? 10 * Math.Round(millions / 10) : millions;
    }
}
