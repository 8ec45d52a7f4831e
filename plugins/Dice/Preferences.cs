namespace CouplingEngine.Plugins.Dice;

/// <summary>Discounting and utility.</summary>
/// <remarks>
/// As in every vintage since Nordhaus (1992), welfare is the sum of R L u(c) over the periods, with the discount factor
/// R, population L and the utility u of consumption per head c. Its scale and offset change no decision.
/// </remarks>
internal sealed class Preferences : Part
{
    /// <summary>
    /// From this many years on, the variance of consumption no longer grows (Barrage and Nordhaus 2024).
    /// </summary>
    private const int YearsOfGrowingVariance = 235;

    private readonly Parameter _timePreferenceDecline = new(
        "time_preference_decline",
        "1/step",
        "How fast the rate of time preference falls."
    )
    {
        Default = 0,
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _riskPremium = new(
        "risk_premium",
        "1/yr",
        "The premium on risky capital. With it, time preference compounds continuously."
    )
    {
        Optional = true,
        Min = 0,
        Max = 0.5,
    };

    private readonly Parameter _climateBeta = new(
        "climate_beta",
        "1",
        "The share of the risk premium that climate investments bear."
    )
    {
        Default = 0,
        Min = -2,
        Max = 2,
    };

    private readonly Parameter _volatility = new(
        "consumption_volatility",
        "1/yr",
        "The standard deviation of consumption growth, which makes for precaution."
    )
    {
        Default = 0,
        Min = 0,
        Max = 0.05,
    };

    private readonly Parameter _welfareScale = new(
        "welfare_scale",
        "utility/step",
        "The factor on the sum of discounted utility."
    )
    {
        Min = 1e-12,
    };

    private readonly Parameter _welfareOffset = new("welfare_offset", "utility", "The constant added to welfare.")
    {
        Default = 0,
    };

    private readonly State _certainDiscount = new(
        "certain_discount_factor",
        "1",
        "The discount factor without precaution."
    );

    private readonly State _welfareSoFar = new(
        "welfare_so_far",
        "utility",
        "Discounted utility up to and including this period."
    );

    private readonly Output _discountFactor = new(
        "discount_factor",
        "1",
        QuantityKind.Stock,
        "The weight of a period's utility."
    );

    private readonly Output _consumptionWorth = new(
        "consumption_worth",
        "utility",
        QuantityKind.Stock,
        "A period's consumption times its marginal welfare."
    );

    private readonly Output _reportedAversion = new(
        "inequality_aversion",
        "1",
        QuantityKind.Scalar,
        "The elasticity of marginal utility, for modules that value risks."
    );

    private readonly Output _welfare = new(
        SharedQuantities.Welfare,
        "utility",
        QuantityKind.Scalar,
        "The scaled sum of discounted utility."
    );

    private readonly Warning _negativeRate = new(
        "negative_discount_rate",
        "the discount rate of utility is negative, "
            + "so 'discount_factor' grows and the far future can outweigh all else. "
            + "Raise 'time_preference' or 'climate_beta', or lower 'inequality_aversion' or 'consumption_volatility'."
    );

    public Parameter TimePreference { get; } =
        new("time_preference", "1/yr", "The pure rate of time preference.") { Min = 0, Max = 0.2 };

    public Parameter InequalityAversion { get; } =
        new("inequality_aversion", "1", "The elasticity of the marginal utility of consumption.") { Min = 0, Max = 10 };

    /// <summary>The annual rate ρ at which utility is discounted at first.</summary>
    public T InitialDiscountRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!_riskPremium.IsSet)
        {
            return step[TimePreference];
        }

        // Barrage and Nordhaus (2024) add the premium that climate investments bear, and compound continuously.
        T continuousRate = step[TimePreference] + step[_climateBeta] * step[_riskPremium];
        return T.ExpM1(continuousRate);
    }

    [Phase]
    public void Discount<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T aversion = step[InequalityAversion];
        if (step.IsFirst)
        {
            step[_certainDiscount] = 1;
            step[_discountFactor] = 1;
            step[_reportedAversion] = aversion;
            return;
        }

        // Nordhaus and Boyer (2000): from period n to the next, the rate is ρ exp(−g n), with the decline g.
        T rate = InitialDiscountRate(step) * T.Exp(-step[_timePreferenceDecline] * (step.Period - 1));
        int elapsedYears = step.Year - step.Clock.Start;
        T variance = step[_volatility] * step[_volatility] * Math.Min(elapsedYears, YearsOfGrowingVariance);
        step[_certainDiscount] = step.Previous(_certainDiscount) * T.Pow(1 + rate, -step.Years);

        // Barrage and Nordhaus (2024): precaution lowers the rate by η² v/2, with the variance v of log consumption.
        T precautionaryRate = 0.5 * aversion * aversion * variance;
        step[_discountFactor] = step[_certainDiscount] * T.Pow(1 - precautionaryRate, -elapsedYears);

        step.Warn(_negativeRate, step[_discountFactor] - step.Previous(_discountFactor));
    }

    /// <summary>Adds one period's utility to welfare.</summary>
    /// <param name="utilityShift">A constant that the vintage adds to each person's utility.</param>
    public void AddToWelfare<T>(Step<T> step, T population, T consumptionPerHead, double utilityShift)
        where T : struct, IReal<T>
    {
        T weight = step[_welfareScale] * step[_discountFactor] * population;
        T aversion = step[InequalityAversion];
        T utility = Isoelastic.Utility(T.Log(consumptionPerHead), aversion);

        // c u′(c) = c^(1−η) = 1 + (1 − η) u(c).
        T worthPerHead = 1 + (1 - aversion) * utility;
        step[_consumptionWorth] = weight * worthPerHead;

        T earlierWelfare = step.IsFirst ? 0 : step.Previous(_welfareSoFar);
        step[_welfareSoFar] = earlierWelfare + weight * (utility + utilityShift);
        if (step.IsLast)
        {
            step[_welfare] = step[_welfareSoFar] + step[_welfareOffset];
        }
    }
}
