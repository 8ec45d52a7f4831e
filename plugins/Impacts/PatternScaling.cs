namespace CouplingEngine.Plugins.Impacts;

/// <summary>
/// Pattern scaling (Santer et al. 1990): each cell changes by a fixed amount per kelvin of mean warming. It gives a
/// climate that has only a mean temperature the maps that gridded impacts need.
/// </summary>
[Module(
    "impact.pattern_scaling",
    "Maps of warming and rainfall in proportion to the global mean temperature (Santer et al. 1990), "
        + "with patterns fitted to climate.goldstein."
)]
internal sealed class PatternScaling : PlainModule
{
    private readonly WarmingPattern _pattern = new();

    private readonly Parameter _baseline = new(
        "baseline_temperature",
        "K",
        "The value of temperature at which the map shows no warming, and the rain of 1995."
    )
    {
        Default = 0,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Global mean warming."
    )
    {
        Reach = Reach.Current,
    };

    private readonly Output _warming = new(SharedQuantities.Warming, "K", QuantityKind.Field, "Warming in each cell.");

    private readonly Output _rainfall = new(
        SharedQuantities.Rainfall,
        "m/yr",
        QuantityKind.Field,
        "Precipitation in each cell."
    );

    public override void Advance(PlainStep step)
    {
        var (grid, cells) = ClimatePatterns.Embedded;
        double meanWarming = step[_temperature] - step[_baseline];

        double[] warming = Array.ConvertAll(_pattern.PerKelvin.Values.ToArray(), perKelvin => perKelvin * meanWarming);
        step.Write(_warming, new Field(grid, warming));

        double[] rainfall = Array.ConvertAll(cells, cell => cell.RainfallAt(meanWarming));
        step.Write(_rainfall, new Field(grid, rainfall));
    }
}
