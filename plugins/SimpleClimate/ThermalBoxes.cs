namespace CouplingEngine.Plugins.SimpleClimate;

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
            T forcing =
                _forcing.OverStep(step)
                * (_sensitivity.IsSet ? step[_sensitivity] / (step[_forcing.Doubling] * Sum(step[_responses])) : 1);
            ReadOnlySpan<T> before = step.Previous(_boxes);
            for (int i = 0; i < boxes.Length; i++)
            {
                boxes[i] =
                    before[i]
                    - (step[_responses][i] * forcing - before[i]) * T.ExpM1(-step.Years / step[_timescales][i]);
            }
        }

        step[_surface] = Sum<T>(boxes);
    }

    protected override void Configure(Clock clock)
    {
        _forcing.Configure();
        _boxes.Length = _responses.Count;
        foreach (
            ParameterList odd in new[] { _timescales, _initialBoxes }.Where(list =>
                list.IsSet && list.Count != _responses.Count
            )
        )
        {
            throw new SettingException(
                odd.Name,
                $"'{odd.Name}' has {odd.Count} values, but there are {_responses.Count} responses. Give one for each box."
            );
        }
    }

    private static T Sum<T>(ReadOnlySpan<T> terms)
        where T : struct, IReal<T>
    {
        T sum = 0;
        foreach (T term in terms)
        {
            sum += term;
        }

        return sum;
    }
}
