namespace CouplingEngine.Plugins.Give;

/// <summary>Each country consumes its GDP less its damages. Nothing is saved, so damage does not slow growth.</summary>
[Module(
    "economy.net_consumption",
    "Consumption by country: GDP less the damages of any sectors (Rennert et al. 2022).",
    Preset = "give"
)]
internal sealed class NetConsumption : GenericModule
{
    private const string AggregateDamage = SharedQuantities.DamagePrefix + "aggregate";

    public Setting<int> PriceYear { get; } = ByCountry.PriceYear();

    private readonly Setting<string[]> _sectorNames = new(
        "sectors",
        ["mortality", "energy", "agriculture"],
        "The sectors to take off GDP. For each, the module takes damage_SECTOR by country."
    );

    private readonly Indexed<Input> _gdp = ByCountry.Gdp();
    private readonly Indexed<Input> _population = ByCountry.Population();

    private readonly Input _lossShare = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of every country's GDP that a damage function for the whole world takes."
    )
    {
        Default = 0,
    };

    private readonly Indexed<Output> _aggregateDamage = ByCountry.MoneyOutput(
        AggregateDamage,
        "That share of GDP, where something gives loss_share."
    );

    private readonly Indexed<Output> _totalDamage = ByCountry.MoneyOutput(
        SharedQuantities.TotalDamage,
        "The sum of all damages."
    );

    private readonly Indexed<Output> _consumption = ByCountry.MoneyOutput(
        SharedQuantities.Consumption,
        "GDP less all damages."
    );

    private readonly Output _consumptionPerHead = new(
        "consumption_per_head",
        ByCountry.PerHeadUnit,
        QuantityKind.Flow,
        "The world's consumption over its population."
    );

    private readonly Warning _countsTwice = new(
        "counts_twice",
        "A loss_share is taken off beside the sectors, but a damage function for the whole world usually includes "
            + "them. Set 'sectors' to [] and remove their modules, unless it stands for other damages."
    );

    private Sector[] _sectors = [];

    [Phase]
    public void SubtractDamages<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T worldConsumption = 0;
        T worldPopulation = 0;
        for (int country = 0; country < _gdp.Count; country++)
        {
            T gdp = step[_gdp[country]];
            T damage = 0;
            if (_lossShare.IsConnected)
            {
                damage = step[_lossShare] * gdp;
                step[_aggregateDamage[country]] = damage;
            }

            foreach (Sector sector in _sectors)
            {
                damage += step[sector.Damage[country]];
            }

            T consumption = gdp - damage;
            step[_totalDamage[country]] = damage;
            step[_consumption[country]] = consumption;
            worldConsumption += consumption;
            worldPopulation += step[_population[country]];
        }

        step[_consumptionPerHead] = ByCountry.ToDollarsPerHead * worldConsumption / worldPopulation;
        if (_lossShare.IsConnected && _sectors.Length > 0)
        {
            step.Warn(_countsTwice, 1);
        }
    }

    protected override IEnumerable<Part> CreateParts()
    {
        HashSet<string> seen = [];
        foreach (string name in _sectorNames.Value)
        {
            if (SharedQuantities.DamagePrefix + name is SharedQuantities.TotalDamage or AggregateDamage)
            {
                throw new SettingException(
                    _sectorNames.Name,
                    $"this module gives damage_{name} itself. Remove '{name}', or give that sector another name."
                );
            }

            if (!seen.Add(name))
            {
                throw new SettingException(_sectorNames.Name, $"'{name}' would count twice. List it once.");
            }
        }

        _sectors = [.. _sectorNames.Value.Select(name => new Sector(name))];
        return _sectors;
    }

    private sealed class Sector(string name) : Part
    {
        public Indexed<Input> Damage { get; } =
            ByCountry.MoneyInput(SharedQuantities.DamagePrefix + name, "A sector's damage.");
    }
}
