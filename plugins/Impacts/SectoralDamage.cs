namespace CouplingEngine.Plugins.Impacts;

/// <summary>One row of the table of countries.</summary>
internal sealed class Country
{
    public string Name { get; init; } = "";

    /// <summary>Its weight, in any unit that all countries share.</summary>
    public required double Output { get; init; }

    /// <summary>Farming's share of its output.</summary>
    public required double FarmShare { get; init; }

    /// <summary>The share of its land within 10 km of the sea, over that of the United States.</summary>
    public required double CoastalExposure { get; init; }
}

[Module(
    "damage.sectoral",
    "Losses in farming, coasts, energy and other sectors, scaled from the United States to a table of countries (Nordhaus 1992).",
    Preset = "world-1987"
)]
internal sealed class SectoralDamage : GenericModule
{
    /// <summary>The warming for which the losses are stated, in K.</summary>
    private const double Benchmark = 3;

    private readonly Setting<Country[]> _countries = new(
        "countries",
        "A list of { name, output, farm_share, coastal_exposure }; the exposure is the coastal share of land over that of the United States."
    );
    private readonly Parameter _farming = Loss("farming_loss", 0.05, "The share of farm output lost at 3 K.");
    private readonly Parameter _coast = Loss(
        "coastal_loss",
        0.0022,
        "The share of all output lost on coasts at 3 K, at the exposure of the United States."
    );
    private readonly Parameter _energy = Loss("energy_loss", 0.00044, "The share of all output lost in energy at 3 K.");
    private readonly Parameter _other = Loss("other_loss", 0.0075, "The share of output outside farming lost at 3 K.");

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );
    private readonly Output _loss = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output that is lost."
    );
    private double _farmShare,
        _coastalIndex;

    [Phase]
    public void Damage<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T atBenchmark =
            step[_farming] * _farmShare
            + step[_coast] * _coastalIndex
            + step[_energy]
            + step[_other] * (1 - _farmShare);
        T severity = step[_temperature] / Benchmark;
        step[_loss] = atBenchmark * severity * severity;
    }

    protected override void Configure(Clock clock)
    {
        Country[] countries = _countries.Value;
        double output = countries.Sum(country => country.Output);
        Country? odd = countries.FirstOrDefault(country =>
            country is { Output: < 0 } or { FarmShare: < 0 or > 1 } or { CoastalExposure: < 0 }
        );
        if (odd is not null || output <= 0)
        {
            throw new SettingException(
                _countries.Name,
                odd is null
                    ? "the countries have no output. List at least one that has."
                    : $"'{odd.Name}' is out of range. Output and coastal exposure must be at least 0, and the farm share from 0 to 1."
            );
        }

        _farmShare = countries.Sum(country => country.Output * country.FarmShare) / output;
        _coastalIndex = countries.Sum(country => country.Output * Math.Sqrt(country.CoastalExposure)) / output;
    }

    private static Parameter Loss(string name, double share, string description) =>
        new(name, "1", description)
        {
            Default = share,
            Min = -1,
            Max = 1,
        };
}
