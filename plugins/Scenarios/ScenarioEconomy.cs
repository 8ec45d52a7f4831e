namespace CouplingEngine.Plugins.Scenarios;

/// <summary>Damage takes a share of consumption, and changes neither output nor emissions.</summary>
[Module(
    "scenario.economy",
    "Prescribed output, population and emissions, extended by the rules of the US Interagency Working Group (2010).",
    Preset = "minicam"
)]
internal sealed class ScenarioEconomy : GenericModule
{
    // The two price years appear only in the units.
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
    private readonly Parameter _saving = new("saving_rate", "1", "The share of output that is not consumed.")
    {
        Min = 0,
        Max = 1,
    };
    private readonly Setting<bool> _bearsDamage = new(
        "bears_damage",
        true,
        "Whether consumption is net of loss_share. Turn it off to hold several damage functions against one consumption."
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
    private readonly Series _landTable = new("land_co2", "GtC/yr", "CO2 from land use.") { Default = 0 };
    private readonly Series _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        "The forcing of everything but CO2; level after its last year."
    )
    {
        Default = 0,
    };
    private readonly Setting<int> _populationLevel = new(
        "population_levels_off",
        2300,
        "The year by which the growth of population has fallen to zero."
    );
    private readonly Setting<int> _incomeLevel = new(
        "income_levels_off",
        2300,
        "The year by which the growth of output per head has fallen to zero."
    );
    private readonly Setting<int> _landEnd = new(
        "land_co2_ends",
        2200,
        "The year by which CO2 from land use has fallen to zero."
    );

    private readonly Input _loss = new(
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
    private readonly Output _fossil = new(
        "fossil_co2",
        "GtC/yr",
        QuantityKind.Flow,
        "CO2 from fossil fuels and industry."
    );
    private readonly Output _land = new("land_co2", "GtC/yr", QuantityKind.Flow, "CO2 from land use.");
    private readonly Output _total = new(
        SharedQuantities.TotalEmissions,
        "GtC/yr",
        QuantityKind.Flow,
        "CO2 from all sources."
    );
    private readonly Output _added = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "The forcing of everything but CO2."
    );

    private Point[] _periods = [];

    protected override int? DefaultStep => 1;

    [Phase]
    public void Produce<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Point now = _periods[step.Period];
        (step[_gdp], step[_population], step[_fossil], step[_land], step[_added]) = (
            now.Gdp,
            now.Population,
            now.Fossil,
            now.Land,
            step[_otherForcing]
        );
    }

    [Phase]
    public void Emit<T>(Step<T> step)
        where T : struct, IReal<T> => step[_total] = step[_fossil] + step[_land];

    [Phase]
    public void Consume<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[_consumption] = (1 - step[_saving]) * step[_deflator] * step[_gdp] * (_loss.InUse ? 1 - step[_loss] : 1);

    protected override void Configure(Clock clock)
    {
        _loss.InUse = _bearsDamage.Value;
        IReadOnlyList<int> years = _gdpTable.Given!.Years;
        if (years.Count < 2 || clock.Start < years[0])
        {
            throw new SettingException(
                _gdpTable.Name,
                $"'gdp' needs values for at least two years, the first no later than the start in {clock.Start}. Add them, or give this module a later 'start'."
            );
        }

        List<Point> table =
        [
            .. years.Select(year => new Point(
                year,
                _gdpTable[year],
                _populationTable[year],
                _fossilTable[year],
                _landTable[year]
            )),
        ];
        Extend(table, clock.End);
        _periods = [.. Enumerable.Range(0, clock.Periods).Select(period => Between(table, clock.Year(period)))];
    }

    /// <summary>Output and population grow geometrically between the table's years, and emissions linearly.</summary>
    private static Point Between(List<Point> table, int year)
    {
        int next = Math.Max(1, table.FindIndex(point => point.Year >= year));
        var (from, to) = (table[next - 1], table[next]);
        double share = (double)(year - from.Year) / (to.Year - from.Year);
        return new Point(
            year,
            from.Gdp * Math.Pow(to.Gdp / from.Gdp, share),
            from.Population * Math.Pow(to.Population / from.Population, share),
            double.Lerp(from.Fossil, to.Fossil, share),
            double.Lerp(from.Land, to.Land, share)
        );
    }

    /// <summary>The last growth rates of population and income fade linearly, and carbon intensity goes on changing at its last rate.</summary>
    private void Extend(List<Point> table, int end)
    {
        var (before, last) = (table[^2], table[^1]);
        double populationGrowth = last.Population / before.Population,
            incomeGrowth = last.Gdp / before.Gdp / populationGrowth;
        double intensityGrowth = before.Fossil == 0 ? 1 : last.Fossil / last.Gdp / (before.Fossil / before.Gdp);
        while (table[^1] is var now && now.Year < end)
        {
            int year = now.Year + last.Year - before.Year;
            double population = Math.Pow(populationGrowth, Fade(_populationLevel)),
                gdp = population * Math.Pow(incomeGrowth, Fade(_incomeLevel));
            table.Add(
                new Point(
                    year,
                    now.Gdp * gdp,
                    now.Population * population,
                    now.Fossil * gdp * intensityGrowth,
                    last.Land * Fade(_landEnd)
                )
            );

            double Fade(Setting<int> zero) =>
                year >= zero.Value ? 0 : (double)(zero.Value - year) / (zero.Value - last.Year);
        }
    }

    private readonly record struct Point(int Year, double Gdp, double Population, double Fossil, double Land);
}
