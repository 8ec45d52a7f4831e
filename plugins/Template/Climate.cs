using CouplingEngine.Contracts;

/// <summary>A climate of one box, as a starting point for your own module.</summary>
/// <remarks>
/// Warming T follows dT/dt = (T* − T)/τ, with the response time τ. Its equilibrium is T* = S [log₂(C/C₀) + F/F₂ₓ], with
/// the sensitivity S, the concentration C and its reference C₀, the forcing F of all but CO2, and the forcing F₂ₓ of
/// doubled CO2.
/// </remarks>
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

    private readonly Parameter _referenceConcentration = new("reference_concentration", "ppm", "CO2 before industry.")
    {
        Default = 278,
        Min = 1,
    };

    private readonly Parameter _initialTemperature = new("initial_temperature", "K", "Warming in the first year.")
    {
        Default = 0.85,
    };

    private readonly Parameter _doublingForcing = new("doubling_forcing", "W/m2", "The forcing of doubled CO2.")
    {
        Default = 3.7,
        Min = 1,
    };

    // A series is a path over the years. This one comes from the run's scenario, whichever climate is in place.
    private readonly Series _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        "The forcing of everything but CO2."
    )
    {
        Default = 0,
    };

    // Ports connect to other modules by name, and SharedQuantities has the names that all modules agree on.
    // The engine converts units and time steps.
    private readonly Input _concentration = new(
        SharedQuantities.Concentration,
        "ppm",
        QuantityKind.Stock,
        "CO2 in the atmosphere."
    );

    private readonly Input _addedForcing = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "Forcing from another module."
    )
    {
        Default = 0,
    };

    private readonly Output _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming above the pre-industrial level."
    );

    // The engine calls a phase for every period, and chooses its number type T: an ordinary double, a number with
    // derivatives, or several ensemble members at once. One instance serves many runs, so whatever changes during a
    // run belongs in an output or a state, never in a field.
    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_temperature] = step[_initialTemperature];
            return;
        }

        T co2Doublings = T.Log(step[_concentration] / step[_referenceConcentration]) / Math.Log(2);
        T otherForcing = step[_otherForcing] + step[_addedForcing];
        T otherDoublings = otherForcing / step[_doublingForcing];
        T equilibrium = step[_sensitivity] * (co2Doublings + otherDoublings);

        // The step is exact for an equilibrium that is constant over it, so it is stable at any length.
        T remainingShare = T.Exp(-step.Years / step[_responseTime]);
        T previousDeparture = step.Previous(_temperature) - equilibrium;
        step[_temperature] = equilibrium + remainingShare * previousDeparture;
    }
}
