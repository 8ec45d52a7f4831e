namespace CouplingEngine.Plugins.Give;

/// <summary>Tables of GDP, population and death rates by country, made yearly and extended as GIVE does.</summary>
[Module(
    "scenario.countries",
    "Prescribed GDP, population and death rates by country, extended to 2300 (Rennert et al. 2022).",
    Preset = "give"
)]
internal sealed class CountryScenario : GenericModule
{
    public Setting<int> PriceYear { get; } = ByCountry.PriceYear();

    private readonly Setting<bool> _giveRounding = new(
        "give_rounding",
        false,
        "Whether to round populations of a billion or more to 10 million, as the data of GIVE happen to do."
    );

    private readonly Indexed<Series> _gdpTable = new(
        Dimension.Country,
        new Series(SharedQuantities.Gdp, ByCountry.MoneyUnit, "GDP, to 2100 or beyond.")
        {
            Min = 1e-9,
            KeepsStatedYears = true,
        }
    );

    private readonly Indexed<Series> _populationTable = new(
        Dimension.Country,
        new Series(SharedQuantities.Population, ByCountry.PeopleUnit, "Population, to 2100 or beyond.")
        {
            Min = 1e-9,
            KeepsStatedYears = true,
        }
    );

    private readonly Indexed<Series> _deathRateTable = new(
        Dimension.Country,
        new Series(
            "death_rate",
            "1/yr",
            "Deaths per head, to 2100 or beyond. A value holds for up to five years that end in its own."
        )
        {
            Min = 0,
            Max = 1,
            KeepsStatedYears = true,
        }
    );

    private readonly Indexed<Output> _gdp = ByCountry.MoneyOutput(
        SharedQuantities.Gdp,
        "Output before climate damages."
    );

    private readonly Indexed<Output> _population = new(
        Dimension.Country,
        new Output(SharedQuantities.Population, ByCountry.PeopleUnit, QuantityKind.Stock, "Population.")
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Output> _deathRate = new(
        Dimension.Country,
        new Output("death_rate", "1/yr", QuantityKind.Flow, "Deaths per head without warming.")
    );

    /// <summary>By country and period.</summary>
    private CountryYear[][] _paths = [];

    [Phase]
    public void Prescribe<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int country = 0; country < _paths.Length; country++)
        {
            CountryYear now = _paths[country][step.Period];
            step[_gdp[country]] = now.Gdp;
            step[_population[country]] = now.Population;
            step[_deathRate[country]] = now.DeathRate;
        }
    }

    protected override void Configure(Clock clock)
    {
        Indexed<Series>[] tables = [_gdpTable, _populationTable, _deathRateTable];
        if (tables.Any(table => table.All.Any(series => series.Given is null)))
        {
            // The engine names what is missing.
            return;
        }

        foreach (Indexed<Series> table in tables)
        {
            TableYears.Check(table, clock);
        }

        _paths = [.. Enumerable.Range(0, _gdp.Count).Select(country => PathOf(country, clock))];
    }

    private CountryYear[] PathOf(int country, Clock clock)
    {
        var projection = new Projection(
            _gdpTable[country].Given!,
            _populationTable[country].Given!,
            _deathRateTable[country].Given!,
            clock.End
        );
        IEnumerable<int> years = Enumerable.Range(0, clock.Periods).Select(clock.Year);
        return [.. years.Select(year => _giveRounding.Value ? projection.RoundedIn(year) : projection.In(year))];
    }
}
