namespace CouplingEngine.Plugins.Dice;

/// <summary>Discounting and utility.</summary>
internal sealed class Preferences : Part
{
    /// <summary>From this many years on, the variance of consumption no longer grows (Barrage and Nordhaus 2024).</summary>
    private const int YearsOfGrowingVariance = 235;

    private readonly Parameter _impatienceDecline = new(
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
    private readonly Parameter _scale = new(
        "welfare_scale",
        "utility/step",
        "The factor on the sum of discounted utility."
    )
    {
        Min = 1e-12,
    };
    private readonly Parameter _offset = new("welfare_offset", "utility", "The constant added to welfare.")
    {
        Default = 0,
    };

    private readonly State _certainDiscount = new(
        "certain_discount_factor",
        "1",
        "The discount factor without precaution."
    );
    private readonly State _sum = new(
        "welfare_so_far",
        "utility",
        "Discounted utility up to and including this period."
    );
    private readonly Output _discount = new(
        "discount_factor",
        "1",
        QuantityKind.Stock,
        "The weight of a period's utility."
    );
    private readonly Output _worth = new(
        "consumption_worth",
        "utility",
        QuantityKind.Stock,
        "A period's consumption times its marginal welfare."
    );
    private readonly Output _aversion = new(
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
        "the discount rate of utility is negative, so 'discount_factor' grows and the far future can outweigh all else. "
            + "Raise 'time_preference' or 'climate_beta', or lower 'inequality_aversion' or 'consumption_volatility'."
    );

    public Parameter Impatience { get; } =
        new("time_preference", "1/yr", "The pure rate of time preference.") { Min = 0, Max = 0.2 };

    public Parameter Aversion { get; } =
        new("inequality_aversion", "1", "The elasticity of the marginal utility of consumption.") { Min = 0, Max = 10 };

    /// <summary>The annual rate at which utility is discounted at first.</summary>
    public T Rate<T>(Step<T> step)
        where T : struct, IReal<T> =>
        _riskPremium.IsSet ? T.ExpM1(step[Impatience] + step[_climateBeta] * step[_riskPremium]) : step[Impatience];

    [Phase]
    public void Discount<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_discount] = step[_certainDiscount] = 1;
            step[_aversion] = step[Aversion];
            return;
        }

        int elapsed = step.Year - step.Clock.Start;
        T rate = Rate(step) * T.Exp(-step[_impatienceDecline] * (step.Period - 1));
        T variance = step[_volatility] * step[_volatility] * Math.Min(elapsed, YearsOfGrowingVariance);
        step[_certainDiscount] = step.Previous(_certainDiscount) * T.Pow(1 + rate, -step.Years);
        step[_discount] =
            step[_certainDiscount] * T.Pow(1 - 0.5 * step[Aversion] * step[Aversion] * variance, -elapsed);
        step.Warn(_negativeRate, step[_discount] - step.Previous(_discount));
    }

    /// <summary>Adds one period's utility to welfare.</summary>
    /// <param name="shift">A constant that the vintage adds to each person's utility.</param>
    public void Value<T>(Step<T> step, T population, T consumptionPerHead, double shift)
        where T : struct, IReal<T>
    {
        T weight = step[_scale] * step[_discount] * population;
        T utility = Isoelastic.Utility(T.Log(consumptionPerHead), step[Aversion]);
        step[_worth] = weight * (1 + (1 - step[Aversion]) * utility);
        step[_sum] = (step.IsFirst ? 0 : step.Previous(_sum)) + weight * (utility + shift);
        if (step.IsLast)
        {
            step[_welfare] = step[_sum] + step[_offset];
        }
    }
}
