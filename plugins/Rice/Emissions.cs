namespace CouplingEngine.Plugins.Rice;

/// <summary>The emissions of industry and of land use.</summary>
/// <remarks>
/// Industry emits σ (1 − μ) G, with the control rate μ and gross output G. The intensity σ starts at the region's
/// emissions over its output, and its growth z approaches the limit z∞:
/// <code>
/// σ(n) = σ(n−1) exp(h [z∞ + (z − z∞) 0.9^(n−1)])
/// </code>
/// </remarks>
internal sealed class Emissions(Growth growth) : Part
{
    private readonly Indexed<Parameter> _initialEmissions = ByRegion.Of(
        new Parameter("emissions_initial", Units.Emissions, "Uncontrolled industrial emissions in the first period.")
        {
            Min = 0,
        }
    );

    private readonly Indexed<Parameter> _firstGrowth = ByRegion.Of(
        new Parameter("sigma_growth", "1/yr", "The growth of emissions per output in the first step.")
        {
            Default = -0.02,
            Min = -0.2,
            Max = 0.1,
        }
    );

    private readonly Indexed<Parameter> _firstFactor = ByRegion.Of(
        new Parameter("sigma_factor", "1", "A further factor on emissions per output in the first step.")
        {
            Default = 1,
            Min = 0,
            Max = 10,
        }
    );

    private readonly Parameter _growthLimit = new(
        "sigma_growth_limit",
        "1/yr",
        "The growth of emissions per output in the long run."
    )
    {
        Min = -0.2,
        Max = 0.1,
    };

    private readonly Parameter _slowdown = new("sigma_slowdown", "1/step", "How fast growth approaches that limit.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Indexed<Parameter> _initialLand = ByRegion.Of(
        new Parameter("land_emissions", Units.Emissions, "Emissions from land use in the first period.") { Default = 0 }
    );

    private readonly Parameter _landDecline = new("land_decline", "1/step", "The share by which they fall.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Indexed<Output> _land = ByRegion.AddingUp(
        new Output("emissions_land", Units.Emissions, QuantityKind.Flow, "Emissions from land use.")
    );

    private readonly Indexed<Output> _industrial = ByRegion.AddingUp(
        new Output("emissions_industrial", Units.Emissions, QuantityKind.Flow, "Emissions from industry.")
    );

    private readonly Indexed<Output> _total = ByRegion.AddingUp(
        new Output(SharedQuantities.TotalEmissions, Units.Emissions, QuantityKind.Flow, "Emissions from all sources.")
    );

    public Indexed<Output> Intensity { get; } =
        ByRegion.Of(
            new Output(
                "sigma",
                "tC/thousand USD{price_year}",
                QuantityKind.Stock,
                "Uncontrolled industrial emissions per gross output."
            )
        );

    public Indexed<Output> Uncontrolled { get; } =
        ByRegion.AddingUp(
            new Output(
                "emissions_uncontrolled",
                Units.Emissions,
                QuantityKind.Flow,
                "What industry would emit without abatement."
            )
        );

    [Phase]
    public void ComputeTrends<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T remainingLandShare = T.Pow(1 - step[_landDecline], step.Period);
        for (int region = 0; region < Intensity.Count; region++)
        {
            step[_land[region]] = step[_initialLand[region]] * remainingLandShare;
            step[Intensity[region]] = step.IsFirst
                ? step[_initialEmissions[region]] / step[growth.InitialOutput[region]]
                : step.Previous(Intensity[region]) * IntensityFactor(step, region);
        }
    }

    public void Emit<T>(Step<T> step, int region, T controlRate)
        where T : struct, IReal<T>
    {
        T industrial = step[Uncontrolled[region]] * (1 - controlRate);
        step[_industrial[region]] = industrial;
        step[_total[region]] = industrial + step[_land[region]];
    }

    private T IntensityFactor<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T excessGrowth = step[_firstGrowth[region]] - step[_growthLimit];
        T rate = step[_growthLimit] + excessGrowth * T.Pow(1 - step[_slowdown], step.Period - 1);
        T factor = T.Exp(step.Years * rate);
        return step.Period == 1 ? factor * step[_firstFactor[region]] : factor;
    }
}
