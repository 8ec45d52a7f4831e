namespace CouplingEngine.Plugins.Dice;

/// <summary>Output, saving and capital in DICE, from Nordhaus (1992) to Barrage and Nordhaus (2024).</summary>
/// <remarks>
/// Emissions are known before the period's damage, and consumption after it, so the two are separate phases. With
/// productivity A, labor L, the loss share d, the abatement share Λ, the saving rate s and a step of h years:
/// <code>
/// capital        K(t) = (1 − δ)^h K(t−1) + h I(t−1)
/// gross output   G = A K^γ L^(1−γ)
/// net output     Y = G (1 − d)(1 − Λ) in ten-year conventions, and G (1 − d − Λ) in five-year ones
/// investment     I = s Y
/// consumption    C = Y − I
/// </code>
/// Nordhaus (1992) prints I(t) for I(t−1), and emissions in proportion to net output. His results come from the lagged
/// investment and from gross output.
/// </remarks>
[Module(
    "dice.economy",
    "The growth model of DICE with abatement (Nordhaus 1992 to Barrage and Nordhaus 2024).",
    Preset = "2016r"
)]
internal sealed class DiceEconomy : GenericModule
{
    /// <summary>The long-run growth of consumption per head behind the last saving rates, per year.</summary>
    private const double LongRunGrowth = 0.004;

    private const double HighestSavingRate = 0.9;

    private const double MillionsPerBillion = 1000;
    private const double ThousandsPerMillion = 1000;

    private readonly Setting<Conventions> _conventions = new(
        "conventions",
        "The bookkeeping of the vintages up to 2007, or of those since 2013."
    );

    private readonly Setting<bool> _hasDamages = new("damages", true, "Whether climate damage reduces output.");

    private readonly Parameter _capitalElasticity = new(
        "capital_elasticity",
        "1",
        "The elasticity of output to capital."
    )
    {
        Min = 0.01,
        Max = 0.9,
    };

    private readonly Parameter _depreciation = new("depreciation", "1/yr", "The share of capital lost in a year.")
    {
        Default = 0.1,
        Min = 0,
        Max = 0.9,
    };

    private readonly Parameter _initialCapital = new("initial_capital", Units.Money, "The capital of the first period.")
    {
        Min = 1e-6,
    };

    private readonly Parameter _terminalInvestment = new(
        "terminal_investment",
        "1/yr",
        "Investment per capital in the last period."
    )
    {
        Optional = true,
        Min = 0,
        Max = 0.2,
    };

    private readonly Setting<int> _finalSavingPeriods = new(
        "final_saving_periods",
        0,
        "For how many of the last periods the saving rate is fixed."
    )
    {
        Min = 0,
    };

    private readonly Parameter _finalSavingRate = new(
        "final_saving_rate",
        "1",
        "That rate; by default the optimal one in the long run."
    )
    {
        Optional = true,
        Min = 0,
        Max = HighestSavingRate,
    };

    private readonly Trend _population = new(SharedQuantities.Population, "million", "World population.");
    private readonly Trend _productivity = new("tfp", "1", "Total factor productivity.");
    private readonly Abatement _abatement = new();
    private readonly Emissions _emissions = new();
    private readonly Preferences _preferences = new();

    private readonly Input _lossShare = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output lost to climate damage."
    );

    private readonly Control _savingRate = new("savings_rate", "1", "The share of net output that is invested.")
    {
        Min = 0,
        Max = HighestSavingRate,
    };

    private readonly Output _capital = new("capital", Units.Money, QuantityKind.Stock, "The capital stock.");

    private readonly Output _grossOutput = new(
        "output_gross",
        Units.MoneyFlow,
        QuantityKind.Flow,
        "Output before damage and abatement."
    );

    private readonly Output _netOutput = new(
        "output_net",
        Units.MoneyFlow,
        QuantityKind.Flow,
        "Output after damage and abatement."
    );

    private readonly Output _investment = new("investment", Units.MoneyFlow, QuantityKind.Flow, "Gross investment.");

    private readonly Output _consumption = new(
        SharedQuantities.Consumption,
        Units.MoneyFlow,
        QuantityKind.Flow,
        "World consumption."
    );

    private readonly Output _consumptionPerHead = new(
        "consumption_per_capita",
        "thousand USD{price_year}/yr",
        QuantityKind.Flow,
        "Consumption per head."
    );

    private readonly Output _damages = new(
        "damages",
        Units.MoneyFlow,
        QuantityKind.Flow,
        "The loss share times output: net in ten-year conventions, gross in five-year ones."
    );

    private readonly Output _abatementCost = new(
        "abatement_cost",
        Units.MoneyFlow,
        QuantityKind.Flow,
        "The abatement share times output: net in ten-year conventions, gross in five-year ones."
    );

    private readonly Output _returnOnCapital = new(
        "return_on_capital",
        "1/yr",
        QuantityKind.Flow,
        "The real interest rate."
    );

    /// <summary>No equation reads it: it fills in <c>{price_year}</c> in the units.</summary>
    public Setting<int> PriceYear { get; } = new("price_year", "The year of the dollars.") { Min = 1000, Max = 9999 };

    private bool IsTenYear => _conventions.Value == Conventions.TenYear;

    [Phase]
    public void Produce<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T capital = step.IsFirst ? step[_initialCapital] : AccumulatedCapital(step);
        step[_capital] = capital;

        T population = step[_population.Value];
        T labor = IsTenYear ? population : population / MillionsPerBillion;
        T grossOutput = step[_productivity.Value] * labor * T.Pow(capital / labor, step[_capitalElasticity]);
        step[_grossOutput] = grossOutput;

        T uncontrolledEmissions = step[_abatement.Intensity.Value] * grossOutput;
        T controlRate = _abatement.ChooseRate(step);
        _emissions.Emit(step, uncontrolledEmissions, controlRate);
    }

    [Phase]
    public void Spend<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T lossShare = LossShare(step);
        T abatementShare = _abatement.CostShare(step);
        T remainingShare = IsTenYear ? (1 - lossShare) * (1 - abatementShare) : 1 - lossShare - abatementShare;
        T netOutput = step[_grossOutput] * remainingShare;

        step[_netOutput] = netOutput;
        step[_investment] = ChooseSavingRate(step, netOutput) * netOutput;
        step[_consumption] = netOutput - step[_investment];
    }

    /// <summary>A phase of its own, so that a study can ask what one more dollar of consumption is worth.</summary>
    [Phase]
    public void ValueConsumption<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T population = step[_population.Value];
        T millionsPerHead = step[_consumption] / population;
        step[_consumptionPerHead] = ThousandsPerMillion * millionsPerHead;

        T perHead = IsTenYear ? millionsPerHead : step[_consumptionPerHead];
        double utilityShift = IsTenYear ? 0 : -1;
        _preferences.AddToWelfare(step, population, perHead, utilityShift);
    }

    /// <summary>The figures that are reported, and that no other equation needs.</summary>
    [Phase]
    public void ReportAccounts<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T output = step[IsTenYear ? _netOutput : _grossOutput];
        step[_damages] = LossShare(step) * output;
        step[_abatementCost] = _abatement.CostShare(step) * output;

        if (IsTenYear)
        {
            step[_returnOnCapital] = NetMarginalProduct(step);
        }
        else if (!step.IsLast)
        {
            step[_returnOnCapital] = ConsumptionDiscountRate(step);
        }
    }

    protected override void Configure(Clock clock)
    {
        _lossShare.InUse = _hasDamages.Value;
        _population.Configure();
        _productivity.Configure();
        _abatement.Configure(clock);
        _emissions.Configure();
    }

    private T LossShare<T>(Step<T> step)
        where T : struct, IReal<T> => _hasDamages.Value ? step[_lossShare] : 0;

    /// <summary>The share of capital that lasts a period, (1 − δ)^h.</summary>
    private T SurvivingShare<T>(Step<T> step)
        where T : struct, IReal<T> => T.Pow(1 - step[_depreciation], step.Years);

    private T AccumulatedCapital<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T survivingCapital = SurvivingShare(step) * step.Previous(_capital);
        T newCapital = step.Years * step.Previous(_investment);
        return survivingCapital + newCapital;
    }

    /// <summary>The interest rate of the ten-year vintages: γ Y/K less depreciation.</summary>
    private T NetMarginalProduct<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T marginalProduct = step[_capitalElasticity] * step[_netOutput] / step[_capital];
        T yearlyDepreciation = (1 - SurvivingShare(step)) / step.Years;
        return marginalProduct - yearlyDepreciation;
    }

    /// <summary>
    /// The interest rate of the five-year vintages: (1 + ρ) (c(t+1)/c(t))^(η/h) − 1, with time preference ρ,
    /// consumption per head c and inequality aversion η.
    /// </summary>
    private T ConsumptionDiscountRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T impatienceFactor = 1 + _preferences.InitialDiscountRate(step);
        T consumptionRatio = step.Next(_consumptionPerHead) / step[_consumptionPerHead];
        T growthFactor = T.Pow(consumptionRatio, step[_preferences.InequalityAversion] / step.Years);
        return impatienceFactor * growthFactor - 1;
    }

    private T ChooseSavingRate<T>(Step<T> step, T netOutput)
        where T : struct, IReal<T>
    {
        T longRunRate = LongRunSavingRate(step);

        // Left free, the last generations would consume their capital. The vintages prevent that in one of two ways.
        if (step.IsLast && _terminalInvestment.IsSet)
        {
            T terminalRate = step[_terminalInvestment] * step[_capital] / netOutput;
            return step.Choose(_savingRate, min: terminalRate, max: terminalRate, guess: longRunRate);
        }

        int firstFixedPeriod = step.Clock.Periods - _finalSavingPeriods.Value;
        if (step.Period >= firstFixedPeriod)
        {
            T finalRate = step.Or(_finalSavingRate, longRunRate);
            return step.Choose(_savingRate, min: finalRate, max: finalRate, guess: longRunRate);
        }

        return step.Choose(_savingRate, min: 0, max: HighestSavingRate, guess: longRunRate);
    }

    /// <summary>
    /// The optimal saving rate under steady growth g (Nordhaus and Sztorc 2013): γ (δ + g)/(δ + g η + ρ).
    /// </summary>
    private T LongRunSavingRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T capitalElasticity = step[_capitalElasticity];
        T depreciation = step[_depreciation];
        T aversion = step[_preferences.InequalityAversion];
        T timePreference = step[_preferences.TimePreference];

        T investmentNeed = capitalElasticity * (depreciation + LongRunGrowth);
        T costOfCapital = depreciation + LongRunGrowth * aversion + timePreference;
        return investmentNeed / costOfCapital;
    }
}
