namespace CouplingEngine.Plugins.Give;

/// <summary>
/// A round ice sheet of radius R on a bed that slopes into the sea (Shaffer 2014), with the fast collapse of Wong et
/// al. (2017). The collapse is a switch, so gradients miss it.
/// </summary>
internal sealed class AntarcticIceSheet : Part
{
    /// <summary>The year from which the loss of ice counts.</summary>
    public const int ReferenceYear = 1850;

    /// <summary>R_0: the radius of that year, in m.</summary>
    private const double ReferenceRadius = 1.864e6;

    // Densities, in kg/m³.
    private const double Ice = 917;
    private const double Seawater = 1030;
    private const double Rock = 4000;

    /// <summary>ε₁: the ice sheet's volume over its part above the bed as it would lie without the load.</summary>
    private const double IceLoad = Rock / (Rock - Ice);

    /// <summary>ε₂: the like correction for the seawater that the ice displaces.</summary>
    private const double WaterLoad = Seawater / (Rock - Ice);

    /// <summary>The rise, in m, if all of it melted.</summary>
    private const double FullRise = 57;

    private const double PresentVolume = 24.78e15; // m³

    // Of the sea around it, in °C.
    private const double FreezingPoint = -1.8;
    private const double PresentOceanTemperature = 0.72;

    // The straight line from Antarctica's air temperature, in °C, to global warming.
    private const double WarmingIntercept = 15.42;
    private const double WarmingSlope = 0.8365;

    private readonly Parameter _oceanSlope = new(
        "ocean_slope",
        "1",
        "o_1: the warming of the sea around Antarctica for each degree of global warming."
    )
    {
        Min = 1e-6,
    };

    private readonly Parameter _oceanOffset = new(
        "ocean_offset",
        "degC",
        "o_0: that sea's temperature without warming."
    );

    private readonly Parameter _snowfall = new("snowfall", "m/yr", "p_0: snowfall as ice, at 0 degC.") { Min = 1e-6 };

    private readonly Parameter _snowfallExponent = new("snowfall_exponent", "1/K", "kappa: its rise with warming.");

    private readonly Parameter _runoff = new("runoff", "1", "nu: the coefficient of runoff, for meters and years.")
    {
        Min = 0,
    };

    private readonly Parameter _runoffHeight = new(
        "runoff_height",
        "m",
        "h_0: the height of the runoff line at 0 degC."
    );
    private readonly Parameter _runoffHeightSlope = new("runoff_height_slope", "m/K", "h_1: its rise with warming.");
    private readonly Parameter _profile = new("profile", "m", "mu: the scale of the parabolic surface.")
    {
        Min = 0.001,
    };
    private readonly Parameter _bedHeight = new("bed_height", "m", "B: the height of the unloaded bed at the center.");
    private readonly Parameter _bedSlope = new("bed_slope", "1", "sigma: the slope of the unloaded bed.")
    {
        Min = 1e-6,
    };
    private readonly Parameter _flow = new("flow", "m/yr", "f: the speed of the ice at the grounding line.")
    {
        Min = 0,
    };

    private readonly Parameter _flowOceanShare = new(
        "flow_ocean_share",
        "1",
        "phi: the share of that speed that follows the sea's temperature."
    )
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _flowExponent = new("flow_exponent", "1", "gamma: its power of the water's depth.");
    private readonly Parameter _collapseRate = new("collapse_rate", "m/yr", "lambda: the rise during a collapse.")
    {
        Min = 0,
    };

    private readonly Parameter _collapseThreshold = new(
        "collapse_threshold",
        "degC",
        "theta_c: Antarctica's air temperature above which it collapses."
    );

    private readonly Parameter _referencePart = new("antarctic_initial", "m", "s_a: Antarctica's part in 1850.");

    private readonly Parameter _initialRadius = new(
        "antarctic_radius_initial",
        "m",
        "The radius of the ice sheet at the start."
    )
    {
        Min = 1,
    };

    private readonly Parameter _initialLoss = new(
        "antarctic_loss_initial",
        "m",
        "The ice lost between 1850 and the start, as sea level."
    );

    private readonly State _radius = new("antarctic_radius", "m", "R: the radius of the ice sheet.");
    private readonly State _loss = new("antarctic_loss", "m", "The ice lost since 1850, as sea level.");

    /// <returns>Antarctica's part of sea level.</returns>
    public T Start<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_radius] = step[_initialRadius];
        step[_loss] = step[_initialLoss];
        return step.Year == ReferenceYear ? step[_referencePart] : step[_initialLoss];
    }

    /// <summary>One year, from the warming, the sea level and its rise of the year before.</summary>
    /// <returns>Antarctica's part of sea level. As in BRICK, it no longer includes that of 1850.</returns>
    public T Advance<T>(Step<T> step, T warming, T seaLevel, T rise)
        where T : struct, IReal<T>
    {
        T radius = step.Previous(_radius);
        T height = step[_bedHeight];
        T slope = step[_bedSlope];
        T airTemperature = (warming - WarmingIntercept) / WarmingSlope;

        // The ice ends in the sea where its edge lies beyond the coast, at a depth above zero.
        T coast = (height - seaLevel) / slope;
        T depth = slope * radius - height + seaLevel;

        T outflow = T.Select(depth, Outflow(step, warming, radius, T.Select(depth, depth, 1)), 0);
        T rebound = T.Select(depth, 2 * Math.PI * WaterLoad * coast * (slope * coast - height / slope) * rise, 0);
        T collapse = T.Select(
            airTemperature - step[_collapseThreshold],
            step[_collapseRate] * (PresentVolume / FullRise),
            0
        );
        T gain = Snow(step, airTemperature, radius) - outflow + rebound - collapse;

        // The change of volume with the radius.
        T onLand = Math.PI * IceLoad * radius * (4.0 / 3 * T.Sqrt(step[_profile] * radius) - slope * radius);
        T inSea = T.Select(depth, 2 * Math.PI * WaterLoad * radius * (slope * radius - height), 0);

        step[_radius] = radius + gain / (onLand - inSea);
        step[_loss] = step.Previous(_loss) - FullRise * gain / ReferenceVolume(step);
        return step[_loss];
    }

    /// <summary>Snowfall less the runoff below the runoff line, in m³ a year.</summary>
    private T Snow<T>(Step<T> step, T airTemperature, T radius)
        where T : struct, IReal<T>
    {
        T snowfall = step[_snowfall] * T.Exp(step[_snowfallExponent] * airTemperature);
        T runoffLine = step[_runoffHeight] + step[_runoffHeightSlope] * airTemperature;
        T heightAboveEdge = runoffLine - step[_bedHeight] + step[_bedSlope] * radius;
        T width = heightAboveEdge * heightAboveEdge / step[_profile];

        // The second term is √μ w^1.5 (4w/5 − 4R/3), in which √(μ w) is the height without its sign.
        T meltZone =
            heightAboveEdge * width * (2 * radius - width)
            + T.Abs(heightAboveEdge) * width * (4.0 / 5 * width - 4.0 / 3 * radius);
        T runoff = Math.PI * step[_runoff] * T.Sqrt(snowfall) * meltZone;
        return Math.PI * snowfall * radius * radius - T.Select(runoffLine, runoff, 0);
    }

    /// <summary>The ice that crosses the grounding line, in m³ a year.</summary>
    private T Outflow<T>(Step<T> step, T warming, T radius, T depth)
        where T : struct, IReal<T>
    {
        // The logistic factor keeps the sea from cooling below its freezing point.
        T aboveFreezing = step[_oceanSlope] * warming + step[_oceanOffset] - FreezingPoint;
        T logistic = 1 + T.Exp(-aboveFreezing / step[_oceanSlope]);
        T oceanWarmth = aboveFreezing / ((PresentOceanTemperature - FreezingPoint) * logistic);
        T oceanFactor = 1 - step[_flowOceanShare] + step[_flowOceanShare] * oceanWarmth * oceanWarmth;

        T referenceDepth = step[_bedSlope] * ReferenceRadius - step[_bedHeight];
        T speed = step[_flow] * oceanFactor * depth * T.Pow(depth / referenceDepth, step[_flowExponent] - 1);
        T thickness = Seawater / Ice * depth;
        return 2 * Math.PI * radius * thickness * speed;
    }

    private T ReferenceVolume<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        const double Squared = ReferenceRadius * ReferenceRadius;
        const double Cubed = Squared * ReferenceRadius;
        T height = step[_bedHeight];
        T slope = step[_bedSlope];
        T coast = (height - step[_referencePart]) / slope;

        T onLand = 8.0 / 15 * T.Sqrt(step[_profile] * ReferenceRadius) * Squared - slope * Cubed / 3;
        T inSea = 2.0 / 3 * slope * (Cubed - coast * coast * coast) - height * (Squared - coast * coast);
        return Math.PI * (IceLoad * onLand - T.Select(ReferenceRadius - coast, WaterLoad * inSea, 0));
    }
}
