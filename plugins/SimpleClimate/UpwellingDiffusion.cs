using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// Explicit Euler steps on a column whose index grows downward; node 0 is the mixed layer. As published, the scheme does
/// not conserve heat, but a constant forcing has the fixed point forcing/damping in every node.
/// </summary>
[Module(
    "climate.udeb",
    "Land and a mixed layer above an upwelling-diffusion ocean (Baker and Roe 2009), as in Marten (2011).",
    Preset = "marten2011"
)]
internal sealed class UpwellingDiffusion() : TemperatureResponse("K")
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
    private readonly Parameter _mixedCapacity = new(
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
    private readonly Parameter _exchange = new(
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
    private readonly Parameter _initialReach = new(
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
        T land = step.IsFirst ? Start(step, ocean) : Advance(step, ocean);
        step[_land] = land;
        step[Surface] = step[_landShare] * land + (1 - step[_landShare]) * ocean[0];
    }

    protected override void Configure(Clock clock)
    {
        base.Configure(clock);
        _ocean.Length = _nodes.Value;
    }

    /// <summary>One substep of the nodes between the mixed layer and the floor, in place. Nearly all of a run's time is spent here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix<T>(Span<T> ocean, T fromAbove, T fromBelow)
        where T : struct, IReal<T>
    {
        T here = ocean[1],
            gradient = here - ocean[0],
            against = -fromAbove;
        Span<T> rest = ocean[1..];
        // Four nodes a turn, since the loop's own branch would otherwise take as long as the arithmetic.
        for (; rest.Length > 4; rest = rest[4..])
        {
            rest[0] = Next(rest[1]);
            rest[1] = Next(rest[2]);
            rest[2] = Next(rest[3]);
            rest[3] = Next(rest[4]);
        }

        for (; rest.Length > 1; rest = rest[1..])
        {
            rest[0] = Next(rest[1]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        T Next(T below)
        {
            T gradientBelow = below - here,
                mixed = T.MultiplyAdd(fromBelow, gradientBelow, T.MultiplyAdd(against, gradient, here));
            (here, gradient) = (below, gradientBelow);
            return mixed;
        }
    }

    private T Start<T>(Step<T> step, Span<T> ocean)
        where T : struct, IReal<T>
    {
        T fading = T.Exp(-step[_spacing] / step[_initialReach]);
        ocean[0] = step[InitialSurface];
        for (int node = 1; node < ocean.Length; node++)
        {
            ocean[node] = fading * ocean[node - 1];
        }

        return ocean[0];
    }

    /// <summary>Fills the column for this period, and returns the warming over land.</summary>
    private T Advance<T>(Step<T> step, Span<T> ocean)
        where T : struct, IReal<T>
    {
        double seconds = SecondsPerYear / _substeps.Value;
        T forcing = Forcing.OverStep(step),
            damping = step[Feedback.Damping],
            spacing = step[_spacing];
        T landPace = seconds / step[_landCapacity],
            seaPace = seconds / step[_mixedCapacity];
        T landToSea = step[_exchange],
            seaFromLand = landToSea * step[_landShare] / (1 - step[_landShare]);
        T conductance = step[_conductivity] * step[_diffusivity] / step[_referenceDiffusivity] / spacing;
        T diffusion = seconds * step[_diffusivity] / (spacing * spacing),
            advection = seconds * step[_velocity] / spacing;
        T sinking = seconds * step[_velocity] / step[_depth];
        if (Math.Max(T.Magnitude(landPace * (damping + landToSea)) / 2, T.Magnitude(2 * diffusion)) >= 1)
        {
            throw new SettingException(
                _substeps.Name,
                $"{_substeps.Value} substeps a year are unstable with this damping or diffusivity. Give more."
            );
        }

        T land = step.Previous(_land);
        step.Previous(_ocean).CopyTo(ocean);
        for (int substep = 0; substep < _substeps.Value * step.Years; substep++)
        {
            T sea = ocean[0],
                contrast = land - sea;
            T seaHeating = forcing - damping * sea + seaFromLand * contrast + conductance * (ocean[1] - sea);
            land += landPace * (forcing - damping * land - landToSea * contrast);
            Mix(ocean, fromAbove: diffusion + advection, fromBelow: diffusion);
            ocean[0] = sea + seaPace * seaHeating;
            ocean[^1] -= sinking * (sea - ocean[^1]);
        }

        return land;
    }
}
