using CouplingEngine.Plugins.SimpleClimate;

namespace CouplingEngine.Plugins.Fair;

/// <summary>The state is a lagged forcing and the warming of each layer. It is linear, so a step under constant forcing is exact.</summary>
[Module(
    "fair.energy_balance",
    "The layered energy balance of FaIR 2 (Cummins et al. 2020), without internal variability.",
    Preset = "central"
)]
internal sealed class EnergyBalance : GenericModule
{
    private const int MostLayers = 4;

    /// <summary>The heat of 1 W/m² over the globe for a tropical year, in ZJ.</summary>
    private const double HeatPerFlux = 4 * Math.PI * 6_371_000.0 * 6_371_000.0 * 365.24219 * 86_400 / 1e21;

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
    private readonly ParameterList _initial = new("initial_temperatures", "K", "Each layer's warming at the start.");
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
    private readonly Output[] _deeper =
    [
        .. Enumerable
            .Range(2, MostLayers - 1)
            .Select(layer => new Output(
                $"temperature_layer{layer}",
                "K",
                QuantityKind.Stock,
                "The warming of a deeper layer."
            )),
    ];
    private readonly Output _imbalance = new(
        "toa_imbalance",
        "W/m2",
        QuantityKind.Stock,
        "Net heating at the top of the atmosphere."
    );
    private readonly Output _heat = new(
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

    protected override IEnumerable<Declaration> ExtraDeclarations => _deeper;

    protected override int? DefaultStep => 1;

    private int Layers => _capacities.Count;

    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_damping] = _sensitivity.IsSet ? step[_forcing.Doubling] / step[_sensitivity] : step[_transfers][0];
            step[_ecs] = step[_forcing.Doubling] / step[_damping];
            Matrices.Exp(Jacobian(step, Layers + 1), Layers + 1, step.Years).CopyTo(step.Write(_propagator));
        }
    }

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> state = step.Write(_state);
        if (step.IsFirst)
        {
            state[0] = step[_initialForcing];
            step[_initial].CopyTo(state[1..]);
        }
        else
        {
            ReadOnlySpan<T> propagator = step[_propagator],
                before = step.Previous(_state);
            T forcing = _forcing.OverStep(step),
                equilibrium = forcing / step[_damping];
            for (int row = 0; row < state.Length; row++)
            {
                ReadOnlySpan<T> weights = propagator.Slice(row * before.Length, before.Length);
                T distance = weights[0] * (before[0] - forcing);
                for (int layer = 1; layer < before.Length; layer++)
                {
                    distance = T.MultiplyAdd(weights[layer], before[layer] - equilibrium, distance);
                }

                state[row] = (row == 0 ? forcing : equilibrium) + distance;
            }
        }

        step[_surface] = state[1];
    }

    [Phase]
    public void Diagnose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> state = step[_state];
        for (int layer = 2; layer <= Layers; layer++)
        {
            step[_deeper[layer - 2]] = state[layer];
        }

        T forcing = step.IsFirst ? state[0] : _forcing.OverStep(step);
        step[_imbalance] =
            forcing
            - step[_damping] * state[1]
            + (1 - step[_efficacy]) * step[_transfers][^1] * (state[^2] - state[^1]);
        step[_heat] = step.IsFirst ? 0 : step.Previous(_heat) + step.Years * HeatPerFlux * step[_imbalance];
    }

    /// <summary>The response to a ramp of forcing without lag. One more state, the ramp's slope, keeps the system linear and free of input.</summary>
    [Phase]
    public void Ramp<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            double doublingTime = Math.Log(2) / Math.Log(1.01);
            int size = Layers + 2,
                slope = size - 1;
            T[] system = Jacobian(step, size);
            (system[0], system[slope]) = (0, 1);
            step[_tcr] =
                Matrices.Exp(system, size, doublingTime)[size + slope] * step[_forcing.Doubling] / doublingTime;
        }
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

        foreach (ParameterList odd in new[] { _transfers, _initial }.Where(list => list.IsSet && list.Count != Layers))
        {
            throw new SettingException(
                odd.Name,
                $"'{odd.Name}' has {odd.Count} values, but there are {Layers} heat capacities. Give one for each layer."
            );
        }

        (_state.Length, _propagator.Length) = (Layers + 1, (Layers + 1) * (Layers + 1));
        Array.ForEach(_deeper[(Layers - 1)..], absent => absent.InUse = false);
    }

    /// <summary>The derivatives of the state by itself, in the top left of a matrix of <paramref name="size"/> rows.</summary>
    private T[] Jacobian<T>(Step<T> step, int size)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> capacities = step[_capacities],
            transfers = step[_transfers];
        T[] jacobian = Matrices.Zero<T>(size);
        jacobian[0] = -step[_lagRate];
        for (int layer = 0; layer < Layers; layer++)
        {
            T upward = layer == 0 ? step[_damping] : transfers[layer];
            T downward =
                layer == Layers - 1 ? 0
                : layer == Layers - 2 ? step[_efficacy] * transfers[layer + 1]
                : transfers[layer + 1];
            int diagonal = (layer + 1) * (size + 1);
            jacobian[diagonal - 1] = (layer == 0 ? 1 : upward) / capacities[layer];
            jacobian[diagonal] = -(upward + downward) / capacities[layer];
            if (layer < Layers - 1)
            {
                jacobian[diagonal + 1] = downward / capacities[layer];
            }
        }

        return jacobian;
    }
}
