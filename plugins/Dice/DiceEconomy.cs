namespace CouplingEngine.Plugins.Dice;

/// <summary>Output, saving and capital. Emissions are known before the period's damage, and consumption after it.</summary>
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

    private readonly Setting<Conventions> _conventions = new(
        "conventions",
        "The bookkeeping of the vintages up to 2007, or of those since 2013."
    );
    private readonly Setting<bool> _hasDamages = new("damages", true, "Whether climate damage reduces output.");
    private readonly Parameter _capitalShare = new("capital_elasticity", "1", "The elasticity of output to capital.")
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
    private readonly Parameter _lastInvestment = new(
        "terminal_investment",
        "1/yr",
        "Investment per capital in the last period."
    )
    {
        Optional = true,
        Min = 0,
        Max = 0.2,
    };
    private readonly Setting<int> _finalPeriods = new(
        "final_saving_periods",
        0,
        "For how many of the last periods the saving rate is fixed."
    )
    {
        Min = 0,
    };
    private readonly Parameter _finalSaving = new(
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

    private readonly Input _loss = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output lost to climate damage."
    );
    private readonly Control _saving = new("savings_rate", "1", "The share of net output that is invested.")
    {
        Min = 0,
        Max = HighestSavingRate,
    };
    private readonly Output _capital = new("capital", Units.Money, QuantityKind.Stock, "The capital stock.");
    private readonly Output _gross = new(
        "output_gross",
        Units.MoneyFlow,
        QuantityKind.Flow,
        "Output before damage and abatement."
    );
    private readonly Output _net = new(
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
    private readonly Output _perHead = new(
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
    private readonly Output _return = new("return_on_capital", "1/yr", QuantityKind.Flow, "The real interest rate.");

    /// <summary>It appears only in the units.</summary>
    public Setting<int> PriceYear { get; } = new("price_year", "The year of the dollars.") { Min = 1000, Max = 9999 };

    private bool IsTenYear => _conventions.Value == Conventions.TenYear;

    [Phase]
    public void Produce<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T capital = step[_capital] = step.IsFirst
            ? step[_initialCapital]
            : Surviving(step) * step.Previous(_capital) + step.Years * step.Previous(_investment);
        T labor = IsTenYear ? step[_population.Value] : step[_population.Value] / 1000;
        T gross = step[_gross] = step[_productivity.Value] * labor * T.Pow(capital / labor, step[_capitalShare]);
        _emissions.Emit(step, step[_abatement.Intensity.Value] * gross, _abatement.Decide(step));
    }

    [Phase]
    public void Spend<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T loss = Loss(step),
            abatement = _abatement.Share(step);
        T net = step[_net] = step[_gross] * (IsTenYear ? (1 - loss) * (1 - abatement) : 1 - loss - abatement);
        step[_investment] = SavingRate(step, net) * net;
        step[_consumption] = net - step[_investment];
    }

    // A phase of its own, so that a study can ask what one more dollar of consumption is worth.
    [Phase]
    public void Enjoy<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T population = step[_population.Value],
            millions = step[_consumption] / population;
        step[_perHead] = 1000 * millions;
        _preferences.Value(step, population, IsTenYear ? millions : step[_perHead], shift: IsTenYear ? 0 : -1);
    }

    [Phase]
    public void Account<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T output = step[IsTenYear ? _net : _gross];
        step[_damages] = Loss(step) * output;
        step[_abatementCost] = _abatement.Share(step) * output;
        if (IsTenYear)
        {
            step[_return] = step[_capitalShare] * step[_net] / step[_capital] - (1 - Surviving(step)) / step.Years;
        }
        else if (!step.IsLast)
        {
            step[_return] =
                (1 + _preferences.Rate(step))
                    * T.Pow(step.Next(_perHead) / step[_perHead], step[_preferences.Aversion] / step.Years)
                - 1;
        }
    }

    protected override void Configure(Clock clock)
    {
        _loss.InUse = _hasDamages.Value;
        _population.Configure();
        _productivity.Configure();
        _abatement.Configure(clock);
        _emissions.Configure();
    }

    private T Loss<T>(Step<T> step)
        where T : struct, IReal<T> => _hasDamages.Value ? step[_loss] : 0;

    /// <summary>The share of capital that lasts a period.</summary>
    private T Surviving<T>(Step<T> step)
        where T : struct, IReal<T> => T.Pow(1 - step[_depreciation], step.Years);

    private T SavingRate<T>(Step<T> step, T net)
        where T : struct, IReal<T>
    {
        T depreciation = step[_depreciation];
        T longRun =
            step[_capitalShare]
            * (depreciation + LongRunGrowth)
            / (depreciation + LongRunGrowth * step[_preferences.Aversion] + step[_preferences.Impatience]);
        // Left free, the last generation would consume its capital.
        T? given =
            step.IsLast && _lastInvestment.IsSet ? step[_lastInvestment] * step[_capital] / net
            : step.Period >= step.Clock.Periods - _finalPeriods.Value ? step.Or(_finalSaving, longRun)
            : null;
        return step.Choose(_saving, given ?? 0, given ?? HighestSavingRate, guess: longRun);
    }
}
