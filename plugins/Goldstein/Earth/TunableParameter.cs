namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// One of the <see cref="ClimateParameters"/> as a config sees it. The model runs stably at either end of its range
/// while the others keep their defaults.
/// </summary>
internal sealed record TunableParameter(
    string Key,
    string Unit,
    double Min,
    double Max,
    string Description,
    Func<ClimateParameters, double> Get,
    Func<ClimateParameters, double, ClimateParameters> With
)
{
    public static readonly TunableParameter[] All =
    [
        new(
            "water_density",
            "kg/m3",
            Min: 950,
            Max: 1050,
            "Density of water, fresh and salt alike.",
            p => p.WaterDensity,
            (p, x) => p with { WaterDensity = x }
        ),
        new(
            "isoneutral_diffusivity",
            "m2/s",
            Min: 300,
            Max: 8000,
            "Ocean mixing along neutral surfaces, and stirring by eddies.",
            p => p.IsoneutralDiffusivity,
            (p, x) => p with { IsoneutralDiffusivity = x }
        ),
        new(
            "diapycnal_diffusivity",
            "m2/s",
            Min: 1e-6,
            Max: 2e-4,
            "Ocean mixing across neutral surfaces.",
            p => p.DiapycnalDiffusivity,
            (p, x) => p with { DiapycnalDiffusivity = x }
        ),
        new(
            "drag_time",
            "day",
            Min: 0.5,
            Max: 4,
            "Time in which friction slows the interior of the ocean.",
            p => p.DragTime,
            (p, x) => p with { DragTime = x }
        ),
        new(
            "wind_stress_scale",
            "1",
            Min: 0,
            Max: 3,
            "Multiplier of the wind stress that drives the ocean.",
            p => p.WindStressScale,
            (p, x) => p with { WindStressScale = x }
        ),
        new(
            "air_density",
            "kg/m3",
            Min: 1.1,
            Max: 1.4,
            "Density of air.",
            p => p.AirDensity,
            (p, x) => p with { AirDensity = x }
        ),
        new(
            "air_heat_capacity",
            "J/kg/K",
            Min: 900,
            Max: 1100,
            "Specific heat capacity of air.",
            p => p.AirHeatCapacity,
            (p, x) => p with { AirHeatCapacity = x }
        ),
        new(
            "heat_depth",
            "m",
            Min: 7000,
            Max: 12000,
            "Effective depth of the atmosphere for heat.",
            p => p.HeatDepth,
            (p, x) => p with { HeatDepth = x }
        ),
        new(
            "moisture_depth",
            "m",
            Min: 1200,
            Max: 2200,
            "Effective depth of the atmosphere for moisture.",
            p => p.MoistureDepth,
            (p, x) => p with { MoistureDepth = x }
        ),
        new(
            "heat_diffusivity",
            "m2/s",
            Min: 2e6,
            Max: 3.2e7,
            "Amplitude of the atmosphere's diffusivity for heat.",
            p => p.HeatDiffusivity,
            (p, x) => p with { HeatDiffusivity = x }
        ),
        new(
            "moisture_diffusivity",
            "m2/s",
            Min: 1e4,
            Max: 5e6,
            "The atmosphere's diffusivity for moisture.",
            p => p.MoistureDiffusivity,
            (p, x) => p with { MoistureDiffusivity = x }
        ),
        new(
            "heat_advection",
            "1",
            Min: 0,
            Max: 1,
            "Share of the zonal wind that carries heat.",
            p => p.HeatAdvection,
            (p, x) => p with { HeatAdvection = x }
        ),
        new(
            "moisture_advection",
            "1",
            Min: 0,
            Max: 1,
            "Share of the wind that carries moisture.",
            p => p.MoistureAdvection,
            (p, x) => p with { MoistureAdvection = x }
        ),
        new(
            "rain_humidity",
            "1",
            Min: 0.6,
            Max: 1,
            "Relative humidity above which it rains.",
            p => p.RainHumidity,
            (p, x) => p with { RainHumidity = x }
        ),
        new(
            "air_absorption",
            "1",
            Min: 0,
            Max: 0.6,
            "Share of net sunlight that the air absorbs over sea and ice.",
            p => p.AirAbsorption,
            (p, x) => p with { AirAbsorption = x }
        ),
        new(
            "freshwater_transfer",
            "Sv",
            Min: 0,
            Max: 0.64,
            "Fresh water that the atmosphere takes from the Atlantic to the Pacific.",
            p => p.FreshwaterTransfer,
            (p, x) => p with { FreshwaterTransfer = x }
        ),
        new(
            "ice_diffusivity",
            "m2/s",
            Min: 300,
            Max: 25000,
            "Diffusivity of sea ice.",
            p => p.IceDiffusivity,
            (p, x) => p with { IceDiffusivity = x }
        ),
    ];

    public double Default => Get(ClimateParameters.Default);

    /// <summary>
    /// The parameter that has gone the largest part of the way from its default to an end of its range; null if none
    /// has moved.
    /// </summary>
    public static TunableParameter? FurthestFromDefault(ClimateParameters parameters) =>
        All.Where(tunable => tunable.Get(parameters) != tunable.Default)
            .MaxBy(tunable => tunable.Departure(tunable.Get(parameters)));

    private double Departure(double value)
    {
        double endOfRange = value > Default ? Max : Min;
        return (value - Default) / (endOfRange - Default);
    }
}
