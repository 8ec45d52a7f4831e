namespace CouplingEngine.Plugins.Scenarios;

/// <summary>
/// An economy that follows a table, as in Marten (2011). Damage takes a share of consumption, and changes neither
/// output nor emissions.
/// </summary>
[Module(
    "scenario.economy",
    "Prescribed output, population and emissions, extended by the rules of the US Interagency Working Group (2010).",
    Preset = "minicam"
)]
internal sealed class ScenarioEconomy : GenericModule
{
    // No equation reads the two price years: they fill in the units.
    public Setting<int> GdpPriceYear { get; } = new("gdp_price_year", "The price year of gdp.");

    public Setting<int> PriceYear { get; } =
        new("price_year", "The price year of consumption, and so of a social cost.");

    private readonly Parameter _deflator = new(
        "deflator",
        "USD{price_year}/USD{gdp_price_year}",
        "The ratio of the two price levels."
    )
    {
        Default = 1,
        Min = 0,
    };

    private readonly Parameter _savingRate = new("saving_rate", "1", "The share of output that is not consumed.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Setting<bool> _bearsDamage = new(
        "bears_damage",
        true,
        "Whether consumption is net of loss_share. "
            + "Turn it off to hold several damage functions against one consumption."
    );

    private readonly Series _gdpTable = new(
        "gdp",
        "trillion USD{gdp_price_year}/yr",
        "Output by year. Its years are the table's, and its last two set the growth of the extension."
    )
    {
        Min = 1e-9,
    };

    private readonly Series _populationTable = new(SharedQuantities.Population, "million", "World population.")
    {
        Min = 1e-9,
    };

    private readonly Series _fossilTable = new("fossil_co2", "GtC/yr", "CO2 from fossil fuels and industry.");
    private readonly Series _landUseTable = new("land_co2", "GtC/yr", "CO2 from land use.") { Default = 0 };

    private readonly Series _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        "The forcing of everything but CO2; level after its last year."
    )
    {
        Default = 0,
    };

    private readonly Setting<int> _populationLevelsOff = new(
        "population_levels_off",
        2300,
        "The year by which the growth of population has fallen to zero."
    );

    private readonly Setting<int> _incomeLevelsOff = new(
        "income_levels_off",
        2300,
        "The year by which the growth of output per head has fallen to zero."
    );

    private readonly Setting<int> _landUseEnds = new(
        "land_co2_ends",
        2200,
        "The year by which CO2 from land use has fallen to zero."
    );

    private readonly Input _lossShare = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of consumption that is lost."
    )
    {
        Default = 0,
    };

    private readonly Output _gdp = new("gdp", "trillion USD{gdp_price_year}/yr", QuantityKind.Flow, "World output.");

    private readonly Output _population = new(
        SharedQuantities.Population,
        "million",
        QuantityKind.Stock,
        "World population."
    );

    private readonly Output _consumption = new(
        SharedQuantities.Consumption,
        "trillion USD{price_year}/yr",
        QuantityKind.Flow,
        "World consumption."
    );

    private readonly Output _fossilEmissions = new(
        "fossil_co2",
        "GtC/yr",
        QuantityKind.Flow,
        "CO2 from fossil fuels and industry."
    );

    private readonly Output _landUseEmissions = new("land_co2", "GtC/yr", QuantityKind.Flow, "CO2 from land use.");

    private readonly Output _totalEmissions = new(
        SharedQuantities.TotalEmissions,
        "GtC/yr",
        QuantityKind.Flow,
        "CO2 from all sources."
    );

    private readonly Output _addedForcing = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "The forcing of everything but CO2."
    );

    private ScenarioRow[] _rowsByPeriod = [];

    protected override int? DefaultStep => 1;

    [Phase]
    public void FollowTable<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        ScenarioRow row = _rowsByPeriod[step.Period];
        step[_gdp] = row.Gdp;
        step[_population] = row.Population;
        step[_fossilEmissions] = row.FossilEmissions;
        step[_landUseEmissions] = row.LandUseEmissions;
        step[_addedForcing] = step[_otherForcing];
    }

    [Phase]
    public void SumEmissions<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_totalEmissions] = step[_fossilEmissions] + step[_landUseEmissions];
    }

    [Phase]
    public void Consume<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T consumptionBeforeDamage = (1 - step[_savingRate]) * step[_deflator] * step[_gdp];
        T remainingShare = _lossShare.InUse ? 1 - step[_lossShare] : 1;
        step[_consumption] = consumptionBeforeDamage * remainingShare;
    }

    protected override void Configure(Clock clock)
    {
        _lossShare.InUse = _bearsDamage.Value;

        IReadOnlyList<int> years = _gdpTable.Given!.Years;
        if (years.Count < 2 || clock.Start < years[0])
        {
            throw new SettingException(
                _gdpTable.Name,
                $"'gdp' needs values for at least two years, the first no later than the start in {clock.Start}. "
                    + "Add them, or give this module a later 'start'."
            );
        }

        List<ScenarioRow> table = [.. years.Select(StatedRow)];
        Extend(table, clock.End);

        _rowsByPeriod = new ScenarioRow[clock.Periods];
        for (int period = 0; period < clock.Periods; period++)
        {
            _rowsByPeriod[period] = ScenarioRow.Interpolate(table, clock.Year(period));
        }
    }

    private ScenarioRow StatedRow(int year) =>
        new(year, _gdpTable[year], _populationTable[year], _fossilTable[year], _landUseTable[year]);

    /// <summary>Adds rows up to <paramref name="endYear"/>, as far apart as the last two stated ones.</summary>
    /// <remarks>
    /// By the rules of the US Interagency Working Group (2010), the last growth rates of population and of income per
    /// head fade linearly, as do emissions from land use. Carbon intensity goes on changing at its last rate.
    /// </remarks>
    private void Extend(List<ScenarioRow> table, int endYear)
    {
        ScenarioRow secondLast = table[^2];
        ScenarioRow last = table[^1];
        int yearsPerRow = last.Year - secondLast.Year;

        // Each growth is a factor from one row to the next.
        double lastPopulationGrowth = last.Population / secondLast.Population;
        double lastIncomeGrowth = last.Gdp / secondLast.Gdp / lastPopulationGrowth;
        double intensityGrowth = secondLast.FossilEmissions == 0 ? 1 : last.Intensity / secondLast.Intensity;

        while (table[^1].Year < endYear)
        {
            ScenarioRow previous = table[^1];
            int year = previous.Year + yearsPerRow;
            double populationGrowth = Math.Pow(lastPopulationGrowth, Fade(year, last.Year, _populationLevelsOff.Value));
            double incomeGrowth = Math.Pow(lastIncomeGrowth, Fade(year, last.Year, _incomeLevelsOff.Value));
            double gdpGrowth = populationGrowth * incomeGrowth;

            var next = new ScenarioRow(
                year,
                Gdp: previous.Gdp * gdpGrowth,
                Population: previous.Population * populationGrowth,
                FossilEmissions: previous.FossilEmissions * gdpGrowth * intensityGrowth,
                LandUseEmissions: last.LandUseEmissions * Fade(year, last.Year, _landUseEnds.Value)
            );
            table.Add(next);
        }
    }

    /// <summary>A share that falls linearly from 1 in the first year to 0 in the last, and stays there.</summary>
    private static double Fade(int year, int firstYear, int lastYear) =>
        year >= lastYear ? 0 : (double)(lastYear - year) / (lastYear - firstYear);
}
