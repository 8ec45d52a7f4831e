using CouplingEngine.Plugins.SimpleClimate;

namespace CouplingEngine.Plugins.Fair;

/// <summary>The energy balance of Cummins et al. (2020), as FaIR 2 uses it.</summary>
/// <remarks>
/// The state is a lagged forcing Φ and the warming Tᵢ of each layer, the surface first. For three layers under the
/// forcing F:
/// <code>
///    dΦ/dt  = γ (F − Φ)
/// C₁ dT₁/dt = Φ − κ₁ T₁ − κ₂ (T₁ − T₂)
/// C₂ dT₂/dt = κ₂ (T₁ − T₂) − ε κ₃ (T₂ − T₃)
/// C₃ dT₃/dt = κ₃ (T₂ − T₃)
/// </code>
/// The system is linear, so a step under constant forcing is exact.
/// </remarks>
[Module(
    "fair.energy_balance",
    "The layered energy balance of FaIR 2 (Cummins et al. 2020), without internal variability.",
    Preset = "central"
)]
internal sealed class EnergyBalance : GenericModule
{
    private const int MostLayers = 4;

    // Places in the state. Layer i, counted from 1, is at index i.
    private const int LaggedForcingIndex = 0;
    private const int SurfaceIndex = 1;

    private const double EarthRadiusInMeters = 6_371_000;
    private const double EarthArea = 4 * Math.PI * EarthRadiusInMeters * EarthRadiusInMeters;
    private const double DaysPerTropicalYear = 365.24219;
    private const double SecondsPerDay = 86_400;
    private const double JoulesPerZettajoule = 1e21;

    /// <summary>The heat of 1 W/m² over the globe for a tropical year, in ZJ.</summary>
    private const double HeatPerFlux = EarthArea * DaysPerTropicalYear * SecondsPerDay / JoulesPerZettajoule;

    private readonly Forcing _forcing = new();

    private readonly Parameter _lagRate = new(
        "forcing_rate",
        "1/yr",
        "gamma: how fast the lagged forcing follows the forcing."
    )
    {
        Min = 0.01,
        Max = 100,
    };

    private readonly ParameterList _capacities = new(
        "heat_capacities",
        "W yr/m2/K",
        "Of each layer, the surface first."
    )
    {
        Min = 0.5,
    };

    private readonly ParameterList _transfers = new(
        "heat_transfers",
        "W/m2/K",
        "kappa: the surface's damping to space, then the exchange of each layer with the one above."
    )
    {
        Min = 0.01,
        Max = 50,
    };

    private readonly Parameter _efficacy = new(
        "efficacy",
        "1",
        "epsilon: how much more the flux into the deepest layer cools the one above than it warms the deep."
    )
    {
        Min = 0,
        Max = 5,
    };

    private readonly Parameter _sensitivity = new(
        "sensitivity",
        "K",
        "Equilibrium warming for doubled CO2. Giving it replaces the first heat transfer."
    )
    {
        Optional = true,
        Min = 0.1,
        Max = 30,
    };

    private readonly ParameterList _initialTemperatures = new(
        "initial_temperatures",
        "K",
        "Each layer's warming at the start."
    );

    private readonly Parameter _initialForcing = new("initial_forcing", "W/m2", "The lagged forcing at the start.");

    private readonly StateList _propagator = new("propagator", "1", "What a step makes of a distance from equilibrium.")
    {
        Constant = true,
    };

    private readonly StateList _state = new("state", "1", "The lagged forcing, and then each layer's warming.");

    private readonly Output _surface = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming above the pre-industrial level."
    );

    private readonly Output[] _deepLayers = [.. Enumerable.Range(2, MostLayers - 1).Select(DeepLayerOutput)];

    private readonly Output _imbalance = new(
        "toa_imbalance",
        "W/m2",
        QuantityKind.Stock,
        "Net heating at the top of the atmosphere."
    );

    private readonly Output _heatContent = new(
        "ocean_heat_content",
        "ZJ",
        QuantityKind.Stock,
        "The heat gained since the start."
    );

    private readonly Output _damping = new(
        "radiative_damping",
        "W/m2/K",
        QuantityKind.Scalar,
        "The radiation that a degree of warming sends to space."
    );

    private readonly Output _ecs = new("ecs", "K", QuantityKind.Scalar, "Equilibrium warming for doubled CO2.");
    private readonly Output _tcr = new("tcr", "K", QuantityKind.Scalar, "Warming when CO2 has doubled at 1% a year.");

    protected override IEnumerable<Declaration> ExtraDeclarations => _deepLayers;

    protected override int? DefaultStep => 1;

    private int Layers => _capacities.Count;

    private int StateLength => Layers + 1;

    /// <summary>The propagator is exp(J h), with the system's Jacobian J and a step of h years.</summary>
    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        T doublingForcing = step[_forcing.Doubling];
        step[_damping] = _sensitivity.IsSet ? doublingForcing / step[_sensitivity] : step[_transfers][0];
        step[_ecs] = doublingForcing / step[_damping];

        T[] jacobian = Jacobian(step, StateLength);
        T[] propagator = Matrices.Exp(jacobian, StateLength, step.Years);
        propagator.CopyTo(step.Write(_propagator));
    }

    /// <summary>
    /// The state z moves to z* + exp(J h)(z − z*). In the equilibrium z*, Φ is F and every layer is at F/κ₁.
    /// </summary>
    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> state = step.Write(_state);
        if (step.IsFirst)
        {
            state[LaggedForcingIndex] = step[_initialForcing];
            step[_initialTemperatures].CopyTo(state[SurfaceIndex..]);
            step[_surface] = state[SurfaceIndex];
            return;
        }

        ReadOnlySpan<T> propagator = step[_propagator];
        ReadOnlySpan<T> before = step.Previous(_state);
        T forcing = _forcing.DuringStep(step);
        T equilibriumWarming = forcing / step[_damping];
        for (int row = 0; row < state.Length; row++)
        {
            ReadOnlySpan<T> weights = propagator.Slice(row * before.Length, before.Length);
            T departure = weights[LaggedForcingIndex] * (before[LaggedForcingIndex] - forcing);
            for (int layer = SurfaceIndex; layer < before.Length; layer++)
            {
                departure = T.MultiplyAdd(weights[layer], before[layer] - equilibriumWarming, departure);
            }

            T equilibrium = row == LaggedForcingIndex ? forcing : equilibriumWarming;
            state[row] = equilibrium + departure;
        }

        step[_surface] = state[SurfaceIndex];
    }

    /// <summary>
    /// With n layers, the imbalance at the top of the atmosphere is F − κ₁ T₁ + (1 − ε) κₙ (Tₙ₋₁ − Tₙ).
    /// </summary>
    [Phase]
    public void Diagnose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> state = step[_state];
        for (int layer = 2; layer <= Layers; layer++)
        {
            step[_deepLayers[layer - 2]] = state[layer];
        }

        T forcing = step.IsFirst ? state[LaggedForcingIndex] : _forcing.DuringStep(step);
        T netRadiation = forcing - step[_damping] * state[SurfaceIndex];
        T efficacyCorrection = (1 - step[_efficacy]) * step[_transfers][^1] * (state[^2] - state[^1]);
        step[_imbalance] = netRadiation + efficacyCorrection;

        if (step.IsFirst)
        {
            step[_heatContent] = 0;
            return;
        }

        step[_heatContent] = step.Previous(_heatContent) + step.Years * HeatPerFlux * step[_imbalance];
    }

    /// <summary>The transient climate response: the warming when CO2 has doubled at 1% a year.</summary>
    /// <remarks>
    /// The forcing is then a ramp, and has no lag. One more state, the ramp's slope, keeps the system linear and free
    /// of input.
    /// </remarks>
    [Phase]
    public void ComputeTransientResponse<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        int size = StateLength + 1;
        int slopeIndex = size - 1;
        T[] system = Jacobian(step, size);

        // The first row becomes dΦ/dt = slope.
        system[LaggedForcingIndex] = 0;
        system[slopeIndex] = 1;

        double doublingTime = Math.Log(2) / Math.Log(1.01);
        T[] propagator = Matrices.Exp(system, size, doublingTime);
        T warmingPerSlope = propagator[SurfaceIndex * size + slopeIndex];
        step[_tcr] = warmingPerSlope * step[_forcing.Doubling] / doublingTime;
    }

    protected override void Configure(Clock clock)
    {
        _forcing.Configure();
        if (Layers is < 2 or > MostLayers)
        {
            throw new SettingException(
                _capacities.Name,
                $"there are {Layers} heat capacities. Give 2 to {MostLayers}, one for each layer."
            );
        }

        Boxes.RequireSameLength(_transfers, _capacities, boxWord: "layer");
        Boxes.RequireSameLength(_initialTemperatures, _capacities, boxWord: "layer");

        _state.Length = StateLength;
        _propagator.Length = StateLength * StateLength;
        foreach (Output absentLayer in _deepLayers[(Layers - 1)..])
        {
            absentLayer.InUse = false;
        }
    }

    private static Output DeepLayerOutput(int layer) =>
        new($"temperature_layer{layer}", "K", QuantityKind.Stock, "The warming of a deeper layer.");

    /// <summary>
    /// The derivatives of the state's rates by the state, in the top left of a matrix of <paramref name="size"/> rows.
    /// </summary>
    private T[] Jacobian<T>(Step<T> step, int size)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> capacities = step[_capacities];
        ReadOnlySpan<T> transfers = step[_transfers];
        T[] jacobian = Matrices.Zero<T>(size);
        jacobian[LaggedForcingIndex] = -step[_lagRate];

        // The lists of parameters count layers from 0.
        for (int layer = 0; layer < Layers; layer++)
        {
            bool isSurface = layer == 0;
            T upwardTransfer = isSurface ? step[_damping] : transfers[layer];
            T downwardTransfer = DownwardTransfer(step, layer);

            // The surface is heated by the lagged forcing, and every other layer by the one above.
            T gainFromAbove = isSurface ? 1 : upwardTransfer;
            int row = SurfaceIndex + layer;
            int diagonal = row * size + row;
            jacobian[diagonal - 1] = gainFromAbove / capacities[layer];
            jacobian[diagonal] = -(upwardTransfer + downwardTransfer) / capacities[layer];
            if (layer < Layers - 1)
            {
                jacobian[diagonal + 1] = downwardTransfer / capacities[layer];
            }
        }

        return jacobian;
    }

    /// <summary>
    /// What a layer loses to the one below per degree of difference. The efficacy applies just above the deepest.
    /// </summary>
    private T DownwardTransfer<T>(Step<T> step, int layer)
        where T : struct, IReal<T>
    {
        int deepestLayer = Layers - 1;
        if (layer == deepestLayer)
        {
            return 0;
        }

        int layerBelow = layer + 1;
        T transfer = step[_transfers][layerBelow];
        return layerBelow == deepestLayer ? step[_efficacy] * transfer : transfer;
    }
}
