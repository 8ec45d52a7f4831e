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

/// <summary>The losses by sector of Nordhaus (1992), Tables III.C-1 and III.C-2.</summary>
/// <remarks>
/// At 3 K, a country with the farm share f and the coastal exposure v loses the share
/// farming × f + coastal × √v + energy + other × (1 − f) of its output. The world's loss is the mean of the countries',
/// weighted by output, and grows with the square of warming.
/// </remarks>
[Module(
    "damage.sectoral",
    "Losses in farming, coasts, energy and other sectors, "
        + "scaled from the United States to a table of countries (Nordhaus 1992).",
    Preset = "world-1987"
)]
internal sealed class SectoralDamage : GenericModule
{
    /// <summary>The warming for which the losses are stated, in K.</summary>
    private const double BenchmarkWarming = 3;

    private readonly Setting<Country[]> _countries = new(
        "countries",
        "A list of { name, output, farm_share, coastal_exposure }; "
            + "the exposure is the coastal share of land over that of the United States."
    );

    private readonly Parameter _farmingLoss = SectorLoss("farming_loss", 0.05, "The share of farm output lost at 3 K.");

    private readonly Parameter _coastalLoss = SectorLoss(
        "coastal_loss",
        0.0022,
        "The share of all output lost on coasts at 3 K, at the exposure of the United States."
    );

    private readonly Parameter _energyLoss = SectorLoss(
        "energy_loss",
        0.00044,
        "The share of all output lost in energy at 3 K."
    );

    private readonly Parameter _otherLoss = SectorLoss(
        "other_loss",
        0.0075,
        "The share of output outside farming lost at 3 K."
    );

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly Output _lossShare = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output that is lost."
    );

    // The means of f and of √v over the countries, weighted by output.
    private double _worldFarmShare;
    private double _worldCoastalIndex;

    [Phase]
    public void ComputeLoss<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T lossAtBenchmark = step[_farmingLoss] * _worldFarmShare;
        lossAtBenchmark += step[_coastalLoss] * _worldCoastalIndex;
        lossAtBenchmark += step[_energyLoss];
        lossAtBenchmark += step[_otherLoss] * (1 - _worldFarmShare);

        T relativeWarming = step[_temperature] / BenchmarkWarming;
        step[_lossShare] = lossAtBenchmark * relativeWarming * relativeWarming;
    }

    protected override void Configure(Clock clock)
    {
        Country[] countries = _countries.Value;
        double worldOutput = countries.Sum(country => country.Output);
        if (countries.FirstOrDefault(IsOutOfRange) is { } invalid)
        {
            throw new SettingException(
                _countries.Name,
                $"'{invalid.Name}' is out of range. "
                    + "Output and coastal exposure must be at least 0, and the farm share from 0 to 1."
            );
        }

        if (worldOutput <= 0)
        {
            throw new SettingException(_countries.Name, "the countries have no output. List at least one that has.");
        }

        double farmOutput = countries.Sum(country => country.Output * country.FarmShare);
        double exposedOutput = countries.Sum(country => country.Output * Math.Sqrt(country.CoastalExposure));
        _worldFarmShare = farmOutput / worldOutput;
        _worldCoastalIndex = exposedOutput / worldOutput;
    }

    private static bool IsOutOfRange(Country country) =>
        country.Output < 0 || country.FarmShare is < 0 or > 1 || country.CoastalExposure < 0;

    private static Parameter SectorLoss(string name, double byDefault, string description) =>
        new(name, "1", description)
        {
            Default = byDefault,
            Min = -1,
            Max = 1,
        };
}
