namespace CouplingEngine.Plugins.Dice;

/// <summary>The emission control rate: what it may be, and what it costs.</summary>
/// <remarks>
/// As in every vintage since Nordhaus (1992), the control rate μ costs the share Λ = θ₁ μ^θ₂ of gross output. The
/// carbon price is the marginal cost, θ₁ θ₂ μ^(θ₂−1)/σ, with the emissions σ per gross output.
/// </remarks>
internal sealed class Abatement : Part
{
    /// <summary>Control rates closer than this differ by rounding.</summary>
    private const double RateTolerance = 1e-9;

    /// <summary>Prices are in dollars a ton, and intensities in tons per thousand dollars.</summary>
    private const double DollarsPerThousand = 1000;

    private readonly Trend _backstopPrice = new(
        "backstop_price",
        Units.Price,
        "The marginal cost of abating the last ton."
    );

    private readonly Trend _statedCostShare = new(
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

    private readonly Series _abatableRatio = new(
        "abatable_ratio",
        "1",
        "All abatable emissions over those of industry."
    )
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

    private readonly Parameter _priceCeiling = new(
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

    private readonly State _costAtFullControl = new(
        "cost_at_full_control",
        "1",
        "The share of output that a control rate of 1 costs."
    );

    private readonly State _priceAtFullControl = new(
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
        _backstopPrice.Configure(inUse: _backstopPrice.IsGiven);
        _statedCostShare.Configure(inUse: !_backstopPrice.IsGiven);

        for (int period = 0; period < clock.Periods; period++)
        {
            int year = clock.Year(period);
            if (_rateMin[year] > _rateMax[year])
            {
                throw new SettingException(
                    _rateMin.Name,
                    $"in {year} the lowest control rate, {_rateMin[year]}, is above the highest, {_rateMax[year]}. "
                        + "Change one of them."
                );
            }
        }
    }

    /// <summary>The cost θ₁ and the carbon price at a control rate of 1.</summary>
    /// <remarks>
    /// From Nordhaus (2008) on, θ₁ = B σ/θ₂ × φ^(1−θ₂), with the backstop price B and the participation φ. Earlier
    /// vintages state θ₁ itself.
    /// </remarks>
    [Phase]
    public void ComputeCostCurve<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T exponent = step[_exponent];
        T abatableIntensity = step[Intensity.Value] * step[_abatableRatio];
        T costIfAllParticipate = _backstopPrice.Value.InUse
            ? step[_backstopPrice.Value] * abatableIntensity / (DollarsPerThousand * exponent)
            : step[_statedCostShare.Value];
        T participationMarkup = T.Pow(step[_participation], 1 - exponent);

        step[_costAtFullControl] = costIfAllParticipate * participationMarkup;
        step[_priceAtFullControl] = DollarsPerThousand * step[_costAtFullControl] * exponent / abatableIntensity;
    }

    [Phase]
    public void ComputeCarbonPrice<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_price] = step[_priceAtFullControl] * T.Pow(step[Rate], step[_exponent] - 1);
    }

    /// <summary>Warns where the tax or the lowest control rate gives way to another key.</summary>
    [Phase]
    public void CheckPolicy<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (IsTaxed(step.Year))
        {
            T rateAtTax = RateAtPrice(step, step[_tax]);
            step.Warn(_taxCapped, rateAtTax - step[_rateMax] - RateTolerance);

            T attainableRate = T.Min(rateAtTax, step[_rateMax]);
            step.Warn(_taxOverridden, T.Abs(step[Rate] - attainableRate) - RateTolerance);
        }

        if (step[_rateMin] > 0)
        {
            T shortfall = step[_rateMin] - BoundsOfRate(step).Max;
            step.Warn(_floorOverridden, shortfall - RateTolerance);
        }
    }

    /// <summary>The control rate; without a policy, the lowest.</summary>
    public T ChooseRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        var (min, max) = BoundsOfRate(step);

        // A ceiling on the price may lie below the lowest rate, and then comes first.
        return step.Choose(Rate, T.Min(min, max), max, guess: min);
    }

    /// <summary>The share Λ of gross output that is spent on abatement.</summary>
    public T CostShare<T>(Step<T> step)
        where T : struct, IReal<T> => step[_costAtFullControl] * T.Pow(step[Rate], step[_exponent]);

    private bool IsTaxed(int year) => _tax.Given is not null && _tax.Given.Covers(year);

    /// <summary>The stated bounds of the control rate, after a tax or a ceiling on the price.</summary>
    private Bounds<T> BoundsOfRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T min = step[_rateMin];
        T max = step[_rateMax];
        if (IsTaxed(step.Year))
        {
            T taxedRate = T.Min(max, RateAtPrice(step, step[_tax]));
            return new Bounds<T>(Min: taxedRate, Max: taxedRate);
        }

        if (_priceCeiling.IsSet && step.Year <= _ceilingUntil.Value)
        {
            int elapsedYears = step.Year - step.Clock.Start;
            T ceiling = step[_priceCeiling] * T.Pow(1 + step[_ceilingGrowth], elapsedYears);
            max = T.Min(max, RateAtPrice(step, ceiling));
        }

        return new Bounds<T>(min, max);
    }

    /// <summary>The control rate whose marginal cost is <paramref name="price"/>.</summary>
    private T RateAtPrice<T>(Step<T> step, T price)
        where T : struct, IReal<T>
    {
        T relativePrice = price / step[_priceAtFullControl];
        return T.Pow(relativePrice, 1 / (step[_exponent] - 1));
    }

    private readonly record struct Bounds<T>(T Min, T Max);
}
