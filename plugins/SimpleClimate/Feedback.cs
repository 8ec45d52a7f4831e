namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// How strongly warming radiates to space, stated as a feedback factor, as the damping itself, or as a sensitivity.
/// </summary>
internal sealed class Feedback(Forcing forcing) : Part
{
    private readonly Parameter _sensitivity = new("sensitivity", "K", "Equilibrium warming for doubled CO2.")
    {
        Min = 0.1,
        Max = 30,
    };

    private readonly Parameter _statedDamping = new(
        "feedback",
        "W/m2/K",
        "Radiative damping; by default doubling_forcing over sensitivity."
    )
    {
        Optional = true,
        Min = 0.01,
        Max = 20,
    };

    private readonly Parameter _feedbackFactor = new(
        "feedback_factor",
        "1",
        "The f of Roe and Baker (2007). Giving it makes the damping (1 - f)/reference_response."
    )
    {
        Optional = true,
        Min = -2,
        Max = 1,
    };

    private readonly Parameter _referenceResponse = new(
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
        _referenceResponse.InUse = _feedbackFactor.IsSet;
        _statedDamping.InUse = !_feedbackFactor.IsSet;
        _sensitivity.InUse = !_feedbackFactor.IsSet && !_statedDamping.IsSet;
    }

    [Phase]
    public void DeriveDamping<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Damping] = DampingFromParameters(step);
            step[_ecs] = step[forcing.Doubling] / step[Damping];
        }
    }

    private T DampingFromParameters<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (_feedbackFactor.IsSet)
        {
            // Roe and Baker (2007): the warming per unit of forcing is λ₀/(1 − f), and the damping is its inverse.
            return (1 - step[_feedbackFactor]) / step[_referenceResponse];
        }

        if (_statedDamping.IsSet)
        {
            return step[_statedDamping];
        }

        return step[forcing.Doubling] / step[_sensitivity];
    }
}
