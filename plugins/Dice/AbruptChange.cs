namespace CouplingEngine.Plugins.Dice;

/// <summary>
/// How a probability p of the event along the reference path becomes the scale of the hazard, with J that path's
/// exposure.
/// </summary>
internal enum HazardRule
{
    /// <summary>p/J, which gives the paper's figures.</summary>
    Proportional,

    /// <summary>−ln(1 − p)/J, which makes survival 1 − p as the paper's text says.</summary>
    Survival,
}

/// <summary>The irreversible event of Kosugi (2009), which cuts consumption for good.</summary>
/// <remarks>
/// With the hazard z, its scale η and exponent β, warming T, a step of h years, the chance S that the event has not
/// happened, the drop Δ, and the weight w of the utility u of consumption c:
/// <code>
/// z(t) = η (T(t) − T(0))^β
/// S(t) = exp(−h [z(0) + … + z(t)])
/// W    = Σ w(t) [S(t) u(c) + (1 − S(t)) u((1 − Δ) c)]
/// </code>
/// The paper leaves h out of the sum. With isoelastic utility, u((1 − Δ) c) − u(c) = c u′(c) u(1 − Δ). So the module
/// needs only the worth w c u′(c) of each period's consumption, and fits any economy that reports it.
/// </remarks>
[Module(
    "hazard.abrupt_change",
    "Expected welfare under a hazard of abrupt change that rises with warming (Kosugi 2009).",
    Preset = "kosugi2009"
)]
internal sealed class AbruptChange : GenericModule
{
    /// <summary>The reference path has one value for each decade.</summary>
    private const int YearsPerReferenceValue = 10;

    private readonly Parameter _consumptionDrop = new(
        "consumption_drop",
        "1",
        "The share of consumption that the event takes."
    )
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

    private readonly ParameterList _referenceWarming = new(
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

    private readonly Input _consumptionWorth = new(
        "consumption_worth",
        "utility",
        QuantityKind.Stock,
        "A period's consumption times its marginal welfare."
    );

    private readonly Input _inequalityAversion = new(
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

    private readonly State _accumulatedHazard = new(
        "accumulated_hazard",
        "1",
        "The hazard summed up to the end of this period."
    );

    private readonly State _expectedChange = new(
        "expected_loss",
        "utility",
        "The expected change of welfare up to and including this period."
    );

    private readonly Output _hazardScale = new(
        "hazard_scale",
        "1/yr",
        QuantityKind.Scalar,
        "The hazard at 1 K of warming since the start."
    );

    private readonly Output _eventProbability = new(
        "event_probability",
        "1",
        QuantityKind.Stock,
        "The chance that the event has happened by the end of the period."
    );

    private readonly Output _expectedWelfare = new(
        "expected_welfare",
        "utility",
        QuantityKind.Scalar,
        "Welfare averaged over whether and when the event happens."
    );

    [Phase]
    public void CalibrateHazard<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_hazardScale] = _givenScale.IsSet ? step[_givenScale] : ScaleFromProbability(step);
        }
    }

    [Phase]
    public void AccumulateExpectedLoss<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        // The paper's exponents are even. For any other, cooling has to count as no warming.
        T warming = T.Max(step[_temperature] - step.At(_temperature, 0), 0);
        T earlierHazard = step.IsFirst ? 0 : step.Previous(_accumulatedHazard);
        T hazardOfPeriod = step.Years * step[_hazardScale] * T.Pow(warming, step[_exponent]);
        step[_accumulatedHazard] = earlierHazard + hazardOfPeriod;
        step[_eventProbability] = -T.ExpM1(-step[_accumulatedHazard]);

        T worth = step[_consumptionWorth];
        T logRemainingShare = T.Log(1 - step[_consumptionDrop]);
        T changeIfHappened = worth * Isoelastic.Utility(logRemainingShare, step[_inequalityAversion]);
        T earlierChange = step.IsFirst ? 0 : step.Previous(_expectedChange);
        step[_expectedChange] = earlierChange + step[_eventProbability] * changeIfHappened;

        if (step.IsLast)
        {
            step[_expectedWelfare] = step[_welfare] + step[_expectedChange];
        }
    }

    protected override void Configure(Clock clock)
    {
        bool derivesScale = !_givenScale.IsSet;
        _probability.InUse = derivesScale;
        _rule.InUse = derivesScale;
        _referenceWarming.InUse = derivesScale;
    }

    private T ScaleFromProbability<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        // The exposure J is the hazard that the reference path accumulates at a scale of 1.
        T exposure = 0;
        foreach (T warming in step[_referenceWarming])
        {
            exposure += YearsPerReferenceValue * T.Pow(warming, step[_exponent]);
        }

        T probability = step[_probability];
        T accumulatedHazard = _rule.Value == HazardRule.Proportional ? probability : -T.Log(1 - probability);
        return accumulatedHazard / exposure;
    }
}
