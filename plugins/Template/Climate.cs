using CouplingEngine.Contracts;

[Module(
    "my_plugin.climate",
    "Warming that relaxes toward its equilibrium with the carbon in the air.",
    Preset = "central"
)]
public sealed class Climate : GenericModule
{
    // A config or a preset sets parameters by name. Studies can sample, fit and differentiate them.
    private readonly Parameter _sensitivity = new("sensitivity", "K", "Equilibrium warming for doubled CO2.")
    {
        Min = 0.1,
        Max = 20,
    };
    private readonly Parameter _responseTime = new(
        "response_time",
        "yr",
        "The time in which the gap to equilibrium falls to 1/e."
    )
    {
        Min = 1,
    };
    private readonly Parameter _reference = new("reference_concentration", "ppm", "CO2 before industry.")
    {
        Default = 278,
        Min = 1,
    };
    private readonly Parameter _initial = new("initial_temperature", "K", "Warming in the first year.")
    {
        Default = 0.85,
    };
    private readonly Parameter _doubling = new("doubling_forcing", "W/m2", "The forcing of doubled CO2.")
    {
        Default = 3.7,
        Min = 1,
    };

    // A series is a path over the years. This one comes from the run's scenario, whichever climate is in place.
    private readonly Series _otherForcing = new("other_forcing", "W/m2", "The forcing of everything but CO2.")
    {
        Default = 0,
    };

    // Ports connect to other modules by name. The engine converts units and time steps.
    private readonly Input _concentration = new("concentration", "ppm", QuantityKind.Stock, "CO2 in the atmosphere.");
    private readonly Input _addedForcing = new(
        "added_forcing",
        "W/m2",
        QuantityKind.Stock,
        "Forcing from another module."
    )
    {
        Default = 0,
    };
    private readonly Output _temperature = new(
        "temperature",
        "K",
        QuantityKind.Stock,
        "Surface warming above the pre-industrial level."
    );

    // T is a plain number, a number with derivatives, or several ensemble members at once.
    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_temperature] = step[_initial];
            return;
        }

        T doublings = T.Log(step[_concentration] / step[_reference]) / Math.Log(2);
        T otherForcing = step[_otherForcing] + step[_addedForcing];
        T equilibrium = step[_sensitivity] * (doublings + otherForcing / step[_doubling]);
        T remaining = T.Exp(-step.Years / step[_responseTime]);
        step[_temperature] = equilibrium + remaining * (step.Previous(_temperature) - equilibrium);
    }
}
