namespace CouplingEngine.Plugins.Give;

/// <summary>Spending on cooling less that saved on heating (Clarke et al. 2018): ξ T percent of GDP.</summary>
[Module("damage.energy", "The cost of heating and cooling by country (Clarke et al. 2018).", Preset = "give")]
internal sealed class EnergyDamage : GenericModule
{
    private static readonly Dimension Region = new("energy_region");

    public Setting<int> PriceYear { get; } = ByCountry.PriceYear();
    private readonly Grouping _regions = new(Region);

    private readonly Indexed<Parameter> _coefficient = new(
        Region,
        new Parameter("coefficient", "%/K", "xi: the rise of spending on energy with warming, as a part of GDP.")
    );

    private readonly Input _temperature = ByCountry.Temperature();
    private readonly Indexed<Input> _gdp = ByCountry.Gdp();
    private readonly Indexed<Output> _damage = ByCountry.MoneyOutput("damage_energy", "The added spending on energy.");

    [Phase]
    public void ComputeDamage<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < _coefficient.Count; region++)
        {
            T shareOfGdp = step[_coefficient[region]] / 100 * step[_temperature];
            foreach (int country in _regions.Members[region])
            {
                step[_damage[country]] = shareOfGdp * step[_gdp[country]];
            }
        }
    }

    protected override void Configure(Clock clock) => _regions.Configure(_coefficient.Labels);
}
