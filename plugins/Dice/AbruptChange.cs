namespace CouplingEngine.Plugins.Dice;

/// <summary>How a probability p of the event along the reference path becomes the scale of the hazard, with J that path's exposure.</summary>
internal enum HazardRule
{
    /// <summary>p/J, which gives the paper's figures.</summary>
    Proportional,

    /// <summary>−ln(1 − p)/J, which makes survival 1 − p as the paper's text says.</summary>
    Survival,
}

/// <summary>
/// An irreversible event that cuts consumption for good. With isoelastic utility its cost in a period is the worth of
/// that period's consumption times the utility of the share that remains, so it fits any economy that reports those.
/// </summary>
[Module(
    "hazard.abrupt_change",
    "Expected welfare under a hazard of abrupt change that rises with warming (Kosugi 2009).",
    Preset = "kosugi2009"
)]
internal sealed class AbruptChange : GenericModule
{
    private const int YearsPerReferenceValue = 10;

    private readonly Parameter _drop = new("consumption_drop", "1", "The share of consumption that the event takes.")
    {
        Min = 0,
        Max = 0.99,
    };
    private readonly Parameter _exponent = new("exponent", "1", "The power of warming in the hazard.")
    {
        Min = 1,
        Max = 20,
    };
    private readonly Parameter _probability = new(
        "probability",
        "1",
        "The chance of the event along the reference path."
    )
    {
        Min = 0,
        Max = 0.99,
    };
    private readonly Setting<HazardRule> _rule = new(
        "rule",
        HazardRule.Proportional,
        "How the probability becomes a hazard."
    );
    private readonly ParameterList _reference = new(
        "reference_warming",
        "K",
        "Warming since the start in each decade of the reference path."
    )
    {
        Min = 0,
    };
    private readonly Parameter _givenScale = new(
        "hazard_scale",
        "1/yr",
        "The hazard at 1 K of warming since the start. It replaces the probability."
    )
    {
        Optional = true,
        Min = 0,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );
    private readonly Input _worth = new(
        "consumption_worth",
        "utility",
        QuantityKind.Stock,
        "A period's consumption times its marginal welfare."
    );
    private readonly Input _aversion = new(
        "inequality_aversion",
        "1",
        QuantityKind.Scalar,
        "The elasticity of marginal utility."
    );
    private readonly Input _welfare = new(
        SharedQuantities.Welfare,
        "utility",
        QuantityKind.Scalar,
        "Welfare if the event never happens."
    );

    private readonly State _accumulated = new(
        "accumulated_hazard",
        "1",
        "The hazard summed up to the end of this period."
    );
    private readonly State _loss = new(
        "expected_loss",
        "utility",
        "The expected change of welfare up to and including this period."
    );
    private readonly Output _scale = new(
        "hazard_scale",
        "1/yr",
        QuantityKind.Scalar,
        "The hazard at 1 K of warming since the start."
    );
    private readonly Output _happened = new(
        "event_probability",
        "1",
        QuantityKind.Stock,
        "The chance that the event has happened by the end of the period."
    );
    private readonly Output _expected = new(
        "expected_welfare",
        "utility",
        QuantityKind.Scalar,
        "Welfare averaged over whether and when the event happens."
    );

    [Phase]
    public void Calibrate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_scale] = _givenScale.IsSet ? step[_givenScale] : ScaleFromProbability(step);
        }
    }

    [Phase]
    public void Risk<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = T.Max(step[_temperature] - step.At(_temperature, 0), 0);
        step[_accumulated] =
            (step.IsFirst ? 0 : step.Previous(_accumulated))
            + step.Years * step[_scale] * T.Pow(warming, step[_exponent]);
        step[_happened] = -T.ExpM1(-step[_accumulated]);

        T change = step[_worth] * Isoelastic.Utility(T.Log(1 - step[_drop]), step[_aversion]);
        step[_loss] = (step.IsFirst ? 0 : step.Previous(_loss)) + step[_happened] * change;
        if (step.IsLast)
        {
            step[_expected] = step[_welfare] + step[_loss];
        }
    }

    protected override void Configure(Clock clock) =>
        _probability.InUse = _rule.InUse = _reference.InUse = !_givenScale.IsSet;

    private T ScaleFromProbability<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T exposure = 0;
        foreach (T warming in step[_reference])
        {
            exposure += YearsPerReferenceValue * T.Pow(warming, step[_exponent]);
        }

        return (_rule.Value == HazardRule.Proportional ? step[_probability] : -T.Log(1 - step[_probability]))
            / exposure;
    }
}
