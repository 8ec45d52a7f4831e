namespace CouplingEngine.Engine.Tests.Give;

/// <summary>One of GIVE's stored runs. Emissions in 2020 add the stored warming of a pulse, in proportion.</summary>
[Module("test.stored_climate", "A stored path of warming and ocean heat.")]
internal sealed class StoredClimate : GenericModule
{
    private const int PulseYear = 2020;

    private readonly Setting<string> _path = new("path", "The name of the run.");

    private readonly Input _co2 = new("emissions_total", "GtCO2/yr", QuantityKind.Flow, "Added CO2.");
    private readonly Input _methane = new("emissions_ch4", "MtCH4/yr", QuantityKind.Flow, "Added methane.");
    private readonly Input _n2o = new("emissions_n2o", "MtN2O/yr", QuantityKind.Flow, "Added N2O.");

    private readonly Output _temperature = new("temperature", "K", QuantityKind.Stock, "Warming.");
    private readonly Output _oceanHeat = new("ocean_heat_content", "ZJ", QuantityKind.Stock, "Ocean heat.");

    private Dictionary<int, Dictionary<string, double>> _years = [];

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Dictionary<string, double> stored = _years[step.Year];
        T warming = stored["temperature"];
        if (step.Year >= PulseYear)
        {
            int pulse = step.Clock.PeriodOf(PulseYear)!.Value;

            // The stored pulses are 1 GtC, 1 Mt CH4 and 1 Mt of nitrogen.
            warming += stored["delta_co2"] * step.At(_co2, pulse) / (44.0 / 12);
            warming += stored["delta_ch4"] * step.At(_methane, pulse);
            warming += stored["delta_n2o"] * step.At(_n2o, pulse) / (44.0 / 28);
        }

        step[_temperature] = warming;
        step[_oceanHeat] = stored["ocean_heat_content"];
    }

    protected override void Configure(Clock clock) => _years = GiveInputs.ClimatePath(_path.Value);
}

/// <summary>A stranger's sector, in other units than the built-in ones.</summary>
[Module("test.labor", "A loss of 0.1% of GDP for each degree.")]
internal sealed class LaborDamage : GenericModule
{
    public const double LossPerDegree = 0.001;

    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Warming.");

    private readonly Indexed<Input> _gdp = new(
        Dimension.Country,
        new Input("gdp", "trillion USD2005/yr", QuantityKind.Flow, "Output.")
    );

    private readonly Indexed<Output> _damage = new(
        Dimension.Country,
        new Output("damage_labor", "trillion USD2005/yr", QuantityKind.Flow, "The loss.")
    )
    {
        AddsUp = true,
    };

    [Phase]
    public void Lose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int country = 0; country < _gdp.Count; country++)
        {
            step[_damage[country]] = LossPerDegree * step[_temperature] * step[_gdp[country]];
        }
    }
}
