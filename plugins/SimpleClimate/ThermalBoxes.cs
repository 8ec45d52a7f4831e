namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>The climate of Barrage and Nordhaus (2024), whose surface warming is the sum of its boxes'.</summary>
/// <remarks>
/// Box j follows dTⱼ/dt = (qⱼ F − Tⱼ)/dⱼ, with the forcing F, its response qⱼ and its timescale dⱼ.
/// </remarks>
[Module(
    "climate.thermal_boxes",
    "Parallel boxes that relax toward equilibrium, as in DICE-2023 (Barrage and Nordhaus 2024).",
    Preset = "2023"
)]
internal sealed class ThermalBoxes : GenericModule
{
    private readonly Forcing _forcing = new();

    private readonly ParameterList _responses = new(
        "responses",
        "K m2/W",
        "Each box's equilibrium warming per unit of forcing."
    )
    {
        Min = 0,
        Max = 5,
    };

    private readonly ParameterList _timescales = new("timescales", "yr", "Each box's relaxation time.") { Min = 0.01 };
    private readonly ParameterList _initialBoxes = new("initial_boxes", "K", "Each box's warming at the start.");

    private readonly Parameter _sensitivity = new(
        "sensitivity",
        "K",
        "Equilibrium warming for doubled CO2. Giving it scales all responses."
    )
    {
        Optional = true,
        Min = 0.1,
        Max = 30,
    };

    private readonly StateList _boxes = new("boxes", "K", "Each box's warming.");

    private readonly Output _surface = new(
        SharedQuantities.Temperature,
        "degC",
        QuantityKind.Stock,
        "Surface warming above the pre-industrial level."
    );

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> boxes = step.Write(_boxes);
        if (step.IsFirst)
        {
            step[_initialBoxes].CopyTo(boxes);
        }
        else
        {
            T scaledForcing = _forcing.DuringStep(step) * ResponseScale(step);
            ReadOnlySpan<T> before = step.Previous(_boxes);
            ReadOnlySpan<T> responses = step[_responses];
            ReadOnlySpan<T> timescales = step[_timescales];
            for (int box = 0; box < boxes.Length; box++)
            {
                T equilibrium = responses[box] * scaledForcing;
                boxes[box] = Boxes.Relax(before[box], equilibrium, timescales[box], step.Years);
            }
        }

        step[_surface] = Boxes.Sum<T>(boxes);
    }

    protected override void Configure(Clock clock)
    {
        _forcing.Configure();
        _boxes.Length = _responses.Count;
        Boxes.RequireSameLength(_timescales, _responses, boxWord: "box");
        Boxes.RequireSameLength(_initialBoxes, _responses, boxWord: "box");
    }

    /// <summary>The factor on all responses that gives the stated sensitivity; 1 where none is stated.</summary>
    private T ResponseScale<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!_sensitivity.IsSet)
        {
            return 1;
        }

        T unscaledSensitivity = step[_forcing.Doubling] * Boxes.Sum(step[_responses]);
        return step[_sensitivity] / unscaledSensitivity;
    }
}
