namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>How strongly warming radiates to space, stated in any of three ways.</summary>
internal sealed class Feedback(Forcing forcing) : Part
{
    private readonly Parameter _sensitivity = new("sensitivity", "K", "Equilibrium warming for doubled CO2.")
    {
        Min = 0.1,
        Max = 30,
    };
    private readonly Parameter _stated = new(
        "feedback",
        "W/m2/K",
        "Radiative damping; by default doubling_forcing over sensitivity."
    )
    {
        Optional = true,
        Min = 0.01,
        Max = 20,
    };
    private readonly Parameter _factor = new(
        "feedback_factor",
        "1",
        "The f of Roe and Baker (2007). Giving it makes the damping (1 - f)/reference_response."
    )
    {
        Optional = true,
        Min = -2,
        Max = 1,
    };
    private readonly Parameter _reference = new(
        "reference_response",
        "K m2/W",
        "Equilibrium warming per unit of forcing without feedbacks."
    )
    {
        Default = 0.32,
        Min = 0.1,
        Max = 1,
    };
    private readonly Output _ecs = new("ecs", "K", QuantityKind.Scalar, "Equilibrium warming for doubled CO2.");

    public Output Damping { get; } =
        new(
            "radiative_damping",
            "W/m2/K",
            QuantityKind.Scalar,
            "The radiation that a degree of warming sends to space."
        );

    public void Configure()
    {
        _reference.InUse = _factor.IsSet;
        _stated.InUse = !_factor.IsSet;
        _sensitivity.InUse = !_factor.IsSet && !_stated.IsSet;
    }

    [Phase]
    public void Derive<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Damping] =
                _factor.IsSet ? (1 - step[_factor]) / step[_reference]
                : _stated.IsSet ? step[_stated]
                : step[forcing.Doubling] / step[_sensitivity];
            step[_ecs] = step[forcing.Doubling] / step[Damping];
        }
    }
}
