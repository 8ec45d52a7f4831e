namespace CouplingEngine.Plugins.Dice;

/// <summary>The emission control rate: what it may be, and what it costs.</summary>
internal sealed class Abatement : Part
{
    /// <summary>Control rates closer than this differ by rounding.</summary>
    private const double RateTolerance = 1e-9;

    private readonly Trend _backstop = new("backstop_price", Units.Price, "The marginal cost of abating the last ton.");
    private readonly Trend _fullCost = new(
        "abatement_share",
        "1",
        "The share of output that full abatement costs, for vintages without a backstop price."
    );
    private readonly Parameter _exponent = new(
        "abatement_exponent",
        "1",
        "The power of the control rate in the cost of abatement."
    )
    {
        Min = 1.1,
        Max = 10,
    };
    private readonly Series _participation = new(
        "participation",
        "1",
        "The share of emissions under control; abating only there costs more."
    )
    {
        Default = 1,
        Min = 0.01,
        Max = 1,
    };
    private readonly Series _coverage = new("abatable_ratio", "1", "All abatable emissions over those of industry.")
    {
        Default = 1,
        Min = 0.01,
    };
    private readonly Series _rateMin = new("control_rate_min", "1", "The lowest control rate.")
    {
        Default = 0,
        Min = 0,
        Max = 2,
    };
    private readonly Series _rateMax = new(
        "control_rate_max",
        "1",
        "The highest control rate; above 1, carbon is removed."
    )
    {
        Default = 1,
        Min = 0,
        Max = 2,
    };
    private readonly Series _tax = new(
        "carbon_tax",
        Units.Price,
        "A given carbon price, which sets the control rate from its first to its last year."
    )
    {
        Optional = true,
        Min = 0,
        Lapses = true,
    };
    private readonly Parameter _ceiling = new(
        "price_ceiling",
        Units.Price,
        "The highest carbon price in the first period."
    )
    {
        Optional = true,
        Min = 0,
    };
    private readonly Parameter _ceilingGrowth = new("price_ceiling_growth", "1/yr", "The growth of that ceiling.")
    {
        Default = 0,
        Min = -0.5,
        Max = 0.5,
    };
    private readonly Setting<int> _ceilingUntil = new("price_ceiling_until", 20_000, "The last year of that ceiling.");

    private readonly State _costAtFull = new(
        "cost_at_full_control",
        "1",
        "The share of output that a control rate of 1 costs."
    );
    private readonly State _priceAtFull = new(
        "price_at_full_control",
        Units.Price,
        "The carbon price at a control rate of 1."
    );
    private readonly Output _price = new(
        SharedQuantities.CarbonPrice,
        Units.Price,
        QuantityKind.Flow,
        "The marginal cost of abatement."
    );

    private readonly Warning _taxCapped = new(
        "tax_capped",
        "'carbon_tax' is not met, because 'control_rate_max' holds abatement below what the tax would bring about. "
            + "Raise 'control_rate_max', or lower the tax."
    );

    private readonly Warning _taxOverridden = new(
        "tax_overridden",
        "'carbon_tax' is not met, because the config or the preset fixes 'control_rate'. "
            + "Set 'control_rate' to null, or leave those years out of the tax."
    );

    private readonly Warning _floorOverridden = new(
        "floor_overridden",
        "'control_rate_min' is not met, because 'carbon_tax' or 'price_ceiling' comes first. Remove one of them."
    );

    public Trend Intensity { get; } =
        new("sigma", "t{emissions_in}/thousand USD{price_year}", "Uncontrolled industrial emissions per gross output.");

    public Control Rate { get; } =
        new("control_rate", "1", "The share of emissions that is abated.") { Min = 0, Max = 2 };

    public void Configure(Clock clock)
    {
        Intensity.Configure();
        _backstop.Configure(inUse: _backstop.IsGiven);
        _fullCost.Configure(inUse: !_backstop.IsGiven);
        foreach (
            int year in Enumerable
                .Range(0, clock.Periods)
                .Select(clock.Year)
                .Where(year => _rateMin[year] > _rateMax[year])
        )
        {
            throw new SettingException(
                _rateMin.Name,
                $"in {year} the lowest control rate, {_rateMin[year]}, is above the highest, {_rateMax[year]}. Change one of them."
            );
        }
    }

    [Phase]
    public void Cost<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T exponent = step[_exponent],
            abatable = step[Intensity.Value] * step[_coverage];
        T cost = _backstop.Value.InUse ? step[_backstop.Value] * abatable / (1000 * exponent) : step[_fullCost.Value];
        step[_costAtFull] = cost * T.Pow(step[_participation], 1 - exponent);
        step[_priceAtFull] = 1000 * step[_costAtFull] * exponent / abatable;
    }

    [Phase]
    public void Price<T>(Step<T> step)
        where T : struct, IReal<T> => step[_price] = step[_priceAtFull] * T.Pow(step[Rate], step[_exponent] - 1);

    [Phase]
    public void CheckPolicy<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (_tax.Given?.Covers(step.Year) == true)
        {
            T wanted = RateAt(step, step[_tax]);
            step.Warn(_taxCapped, wanted - step[_rateMax] - RateTolerance);
            step.Warn(_taxOverridden, T.Abs(step[Rate] - T.Min(wanted, step[_rateMax])) - RateTolerance);
        }

        if (step[_rateMin] > 0)
        {
            step.Warn(_floorOverridden, step[_rateMin] - Bounds(step).Max - RateTolerance);
        }
    }

    /// <summary>The control rate; without a policy, the lowest.</summary>
    public T Decide<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        var (min, max) = Bounds(step);
        return step.Choose(Rate, T.Min(min, max), max, guess: min);
    }

    /// <summary>The share of gross output spent on abatement.</summary>
    public T Share<T>(Step<T> step)
        where T : struct, IReal<T> => step[_costAtFull] * T.Pow(step[Rate], step[_exponent]);

    /// <summary>The stated bounds of the control rate, after a tax or a ceiling on the price.</summary>
    private (T Min, T Max) Bounds<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T min = step[_rateMin],
            max = step[_rateMax];
        if (_tax.Given?.Covers(step.Year) == true)
        {
            min = max = T.Min(max, RateAt(step, step[_tax]));
        }
        else if (_ceiling.IsSet && step.Year <= _ceilingUntil.Value)
        {
            max = T.Min(
                max,
                RateAt(step, step[_ceiling] * T.Pow(1 + step[_ceilingGrowth], step.Year - step.Clock.Start))
            );
        }

        return (min, max);
    }

    private T RateAt<T>(Step<T> step, T price)
        where T : struct, IReal<T> => T.Pow(price / step[_priceAtFull], 1 / (step[_exponent] - 1));
}
