using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>The energy balance of Baker and Roe (2009), by explicit Euler steps as in Marten (2011).</summary>
/// <remarks>
/// The column's index and its depth z grow downward, and node 0 is the mixed layer. With the warming L of land and θ of
/// the ocean, forcing F, the damping λ, the heat capacities C, the land share a, the exchange ν, the conductivity κ,
/// the diffusivity χ, the vertical velocity w and the depth D:
/// <code>
/// land          C_L dL/dt  = F − λ L − ν (L − θ₀)
/// mixed layer   C_M dθ₀/dt = F − λ θ₀ + ν a/(1 − a) (L − θ₀) + κ ∂θ/∂z
/// interior      ∂θ/∂t = χ ∂²θ/∂z² − w ∂θ/∂z       Marten (2011), equation 17
/// floor         dθ/dt = −w (θ₀ − θ)/D             Marten (2011), equation 18
/// </code>
/// As published, the scheme does not conserve heat, but a constant forcing has the fixed point F/λ in every node.
/// </remarks>
[Module(
    "climate.udeb",
    "Land and a mixed layer above an upwelling-diffusion ocean (Baker and Roe 2009), as in Marten (2011).",
    Preset = "marten2011"
)]
internal sealed class UpwellingDiffusion() : TemperatureResponse(temperatureUnit: "K")
{
    private const double SecondsPerYear = 31_557_600;

    private readonly Setting<int> _nodes = new("nodes", 54, "The number of ocean nodes, the mixed layer included.")
    {
        Min = 3,
        Max = 1000,
    };

    private readonly Setting<int> _substeps = new(
        "substeps",
        20,
        "Euler steps in a year. Land needs more than 1.5 for each W/m2/K of damping and exchange."
    )
    {
        Min = 1,
        Max = 10_000,
    };

    private readonly Parameter _spacing = new("node_spacing", "m", "The distance between nodes.") { Min = 1 };

    private readonly Parameter _depth = new(
        "ocean_depth",
        "m",
        "The depth over which the floor relaxes toward the surface."
    )
    {
        Min = 1,
    };

    private readonly Parameter _mixedLayerCapacity = new(
        "mixed_layer_capacity",
        "J/m2/K",
        "The heat capacity of the mixed layer."
    )
    {
        Min = 1e6,
    };

    private readonly Parameter _landCapacity = new("land_capacity", "J/m2/K", "The heat capacity of land.")
    {
        Min = 1e5,
    };

    private readonly Parameter _landShare = new("land_share", "1", "The share of the globe that is land.")
    {
        Min = 0,
        Max = 0.9,
    };

    private readonly Parameter _landSeaExchange = new(
        "land_sea_exchange",
        "W/m2/K",
        "The heat that land passes to the sea per degree of difference."
    )
    {
        Min = 0,
    };

    private readonly Parameter _conductivity = new(
        "conductivity",
        "W/m/K",
        "The conductivity beneath the mixed layer, at reference_diffusivity."
    )
    {
        Min = 0,
    };

    private readonly Parameter _referenceDiffusivity = new(
        "reference_diffusivity",
        "m2/s",
        "The conductivity grows in proportion to the diffusivity, and has its stated value here."
    )
    {
        Min = 1e-9,
    };

    private readonly Parameter _diffusivity = new("diffusivity", "m2/s", "Vertical diffusivity.")
    {
        Min = 0,
        Max = 1e-3,
    };

    private readonly Parameter _velocity = new(
        "vertical_velocity",
        "m/s",
        "Positive downward, so negative for upwelling."
    )
    {
        Min = -1e-6,
        Max = 1e-6,
    };

    private readonly Parameter _initialPenetration = new(
        "initial_penetration",
        "m",
        "The depth over which the warming at the start falls by a factor e."
    )
    {
        Min = 1,
    };

    private readonly State _land = new("land", "K", "Warming over land.");
    private readonly StateList _ocean = new("ocean", "K", "Warming at each node.");

    protected override int? DefaultStep => 1;

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> ocean = step.Write(_ocean);
        T land = step.IsFirst ? StartColumn(step, ocean) : AdvanceColumn(step, ocean);
        step[_land] = land;
        step[Surface] = step[_landShare] * land + (1 - step[_landShare]) * ocean[0];
    }

    protected override void Configure(Clock clock)
    {
        base.Configure(clock);
        _ocean.Length = _nodes.Value;
    }

    /// <summary>
    /// One substep of the nodes between the mixed layer and the floor, in place. Nearly all of a run's time is spent
    /// here.
    /// </summary>
    /// <param name="fromAbove">The share of its difference from the node above that a node closes in a substep.</param>
    /// <param name="fromBelow">The same for the node below.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MixInterior<T>(Span<T> ocean, T fromAbove, T fromBelow)
        where T : struct, IReal<T>
    {
        // These two move down the column, and hold values from before the substep.
        T current = ocean[1];
        T differenceAbove = current - ocean[0];

        T minusFromAbove = -fromAbove;
        Span<T> rest = ocean[1..];

        // Four nodes a pass, since the loop's own branch would otherwise take as long as the arithmetic.
        for (; rest.Length > 4; rest = rest[4..])
        {
            rest[0] = MixAndMoveDown(rest[1]);
            rest[1] = MixAndMoveDown(rest[2]);
            rest[2] = MixAndMoveDown(rest[3]);
            rest[3] = MixAndMoveDown(rest[4]);
        }

        for (; rest.Length > 1; rest = rest[1..])
        {
            rest[0] = MixAndMoveDown(rest[1]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        T MixAndMoveDown(T below)
        {
            T differenceBelow = below - current;
            T mixedWithAbove = T.MultiplyAdd(minusFromAbove, differenceAbove, current);
            T mixed = T.MultiplyAdd(fromBelow, differenceBelow, mixedWithAbove);
            current = below;
            differenceAbove = differenceBelow;
            return mixed;
        }
    }

    /// <summary>
    /// Fills the first period's column with warming that fades with depth, and returns the warming over land.
    /// </summary>
    private T StartColumn<T>(Step<T> step, Span<T> ocean)
        where T : struct, IReal<T>
    {
        T ratioToNodeAbove = T.Exp(-step[_spacing] / step[_initialPenetration]);
        ocean[0] = step[InitialSurface];
        for (int node = 1; node < ocean.Length; node++)
        {
            ocean[node] = ratioToNodeAbove * ocean[node - 1];
        }

        return ocean[0];
    }

    /// <summary>Fills the column for this period, and returns the warming over land.</summary>
    private T AdvanceColumn<T>(Step<T> step, Span<T> ocean)
        where T : struct, IReal<T>
    {
        double substepSeconds = SecondsPerYear / _substeps.Value;
        T forcing = Forcing.DuringStep(step);
        T damping = step[Feedback.Damping];
        T spacing = step[_spacing];

        // The warming in a substep per unit of heating, in K m²/W.
        T landResponse = substepSeconds / step[_landCapacity];
        T seaResponse = substepSeconds / step[_mixedLayerCapacity];

        // Heat flows per degree of difference, in W/m²/K. What land loses is spread over the area of the sea.
        T landExchange = step[_landSeaExchange];
        T seaExchange = landExchange * step[_landShare] / (1 - step[_landShare]);
        T conductance = step[_conductivity] * step[_diffusivity] / step[_referenceDiffusivity] / spacing;

        // The shares of a difference in warming that a substep carries.
        T diffusion = substepSeconds * step[_diffusivity] / (spacing * spacing);
        T advection = substepSeconds * step[_velocity] / spacing;
        T floorAdvection = substepSeconds * step[_velocity] / step[_depth];

        RequireStableSubsteps(landRelaxation: landResponse * (damping + landExchange), diffusion);

        T land = step.Previous(_land);
        step.Previous(_ocean).CopyTo(ocean);
        for (int substep = 0; substep < _substeps.Value * step.Years; substep++)
        {
            T sea = ocean[0];
            T landSeaContrast = land - sea;
            T seaHeating = forcing - damping * sea + seaExchange * landSeaContrast + conductance * (ocean[1] - sea);
            T landHeating = forcing - damping * land - landExchange * landSeaContrast;

            land += landResponse * landHeating;
            MixInterior(ocean, fromAbove: diffusion + advection, fromBelow: diffusion);
            ocean[0] = sea + seaResponse * seaHeating;
            ocean[^1] -= floorAdvection * (sea - ocean[^1]);
        }

        return land;
    }

    /// <summary>
    /// An explicit step is stable while land's relaxation in it is below 2, and the diffusion below 1/2.
    /// </summary>
    private void RequireStableSubsteps<T>(T landRelaxation, T diffusion)
        where T : struct, IReal<T>
    {
        double landShareOfBound = T.Magnitude(landRelaxation) / 2;
        double oceanShareOfBound = T.Magnitude(2 * diffusion);
        if (Math.Max(landShareOfBound, oceanShareOfBound) >= 1)
        {
            throw new SettingException(
                _substeps.Name,
                $"{_substeps.Value} substeps a year are unstable with this damping or diffusivity. Give more."
            );
        }
    }
}
