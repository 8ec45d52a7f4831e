namespace CouplingEngine.Plugins.Give;

/// <summary>Deaths from heat less those spared from cold (Cromar et al. 2022), valued as in EPA (2023).</summary>
/// <remarks>Excess deaths are β T m N. Each costs the value of a statistical life, V = V* (i/i*)^ε.</remarks>
[Module(
    "damage.mortality",
    "Deaths from heat and cold by country, and their cost (Cromar et al. 2022).",
    Preset = "give"
)]
internal sealed class MortalityDamage : GenericModule
{
    private static readonly Dimension Region = new("mortality_region");

    public Setting<int> PriceYear { get; } = ByCountry.PriceYear();
    private readonly Grouping _regions = new(Region);

    private readonly Indexed<Parameter> _coefficient = new(
        Region,
        new Parameter("coefficient", "1/K", "beta: the relative rise of the death rate with warming.")
    );

    private readonly Parameter _valueOfLife = new(
        "value_of_life",
        "USD{price_year}",
        "V*: the value of a statistical life at the reference income."
    )
    {
        Min = 0,
    };

    private readonly Parameter _referenceIncome = new(
        "reference_income",
        ByCountry.PerHeadUnit,
        "i*: the income per head at which a life has that value."
    )
    {
        Min = 1,
    };

    private readonly Parameter _incomeElasticity = new(
        "income_elasticity",
        "1",
        "epsilon: at 1 a life is valued in proportion to its country's income, and at 0 all lives alike."
    )
    {
        Min = 0,
        Max = 5,
    };

    private readonly Input _temperature = ByCountry.Temperature();
    private readonly Indexed<Input> _gdp = ByCountry.Gdp();
    private readonly Indexed<Input> _population = ByCountry.Population();

    private readonly Indexed<Input> _deathRate = new(
        Dimension.Country,
        new Input("death_rate", "1/yr", QuantityKind.Flow, "Deaths per head without warming.")
    );

    private readonly Indexed<Output> _excessDeaths = new(
        Dimension.Country,
        new Output("excess_deaths", "1/yr", QuantityKind.Flow, "The people who die of warming, less those spared.")
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Output> _damage = ByCountry.MoneyOutput("damage_mortality", "The cost of those deaths.");

    [Phase]
    public void ComputeDamage<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T referenceValue = step[_valueOfLife] / ByCountry.DollarsPerBillion;
        for (int region = 0; region < _coefficient.Count; region++)
        {
            T riseInDeaths = step[_coefficient[region]] * step[_temperature];
            foreach (int country in _regions.Members[region])
            {
                T population = step[_population[country]];
                T baselineDeaths = step[_deathRate[country]] * population * ByCountry.PeoplePerMillion;
                T income = ByCountry.ToDollarsPerHead * step[_gdp[country]] / population;
                T valueOfLife = referenceValue * T.Pow(income / step[_referenceIncome], step[_incomeElasticity]);

                step[_excessDeaths[country]] = riseInDeaths * baselineDeaths;
                step[_damage[country]] = riseInDeaths * (baselineDeaths * valueOfLife);
            }
        }
    }

    protected override void Configure(Clock clock) => _regions.Configure(_coefficient.Labels);
}
