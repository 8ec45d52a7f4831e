namespace CouplingEngine.Plugins.Rice;

/// <summary>Each region's saving rate.</summary>
internal sealed class Saving(Growth growth, Preferences preferences) : Part
{
    private const double HighestRate = 0.9;

    private readonly Indexed<Series> _path = ByRegion.Of(
        new Series(
            "savings_path",
            "1",
            "The saving rate where no study chooses it; by default the optimal one if growth stayed as it is."
        )
        {
            Optional = true,
            Min = 0,
            Max = HighestRate,
        }
    );

    private readonly Setting<bool> _isFixed = new(
        "fixed_savings",
        false,
        "Whether saving follows savings_path in every period, so that studies choose abatement alone."
    );

    private readonly Setting<int> _finalPeriods = new(
        "final_saving_periods",
        0,
        "For how many of the last periods it does so in any case. Left free, they would consume their capital."
    )
    {
        Min = 0,
    };

    private readonly Indexed<Control> _rate = ByRegion.Of(
        new Control("savings_rate", "1", "The share of net output that is invested.") { Min = 0, Max = HighestRate }
    );

    public Parameter Depreciation { get; } =
        new("depreciation", "1/yr", "The share of capital lost in a year.") { Min = 0, Max = 0.9 };

    public Indexed<State> UsualRate { get; } =
        ByRegion.Of(new State("usual_savings_rate", "1", "The saving rate where no study chooses it."));

    [Phase]
    public void ComputeUsualRates<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < _rate.Count; region++)
        {
            step[UsualRate[region]] = _path[region].Given is null ? SteadyRate(step, region) : step[_path[region]];
        }
    }

    public T ChooseRate<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T usualRate = step[UsualRate[region]];
        bool isFinal = step.Period >= step.Clock.Periods - _finalPeriods.Value;
        return _isFixed.Value || isFinal
            ? step.Choose(_rate[region], min: usualRate, max: usualRate, guess: usualRate)
            : step.Choose(_rate[region], min: 0, max: HighestRate, guess: usualRate);
    }

    /// <summary>The share of capital that lasts a period, (1 − δ)^h.</summary>
    public T SurvivingShare<T>(Step<T> step)
        where T : struct, IReal<T> => T.Pow(1 - step[Depreciation], step.Years);

    /// <summary>
    /// The rate that would be optimal if this period's growth went on forever. With the factors x of income per head
    /// and m of population over a step, and the surviving share d of capital, investment has to be (x m − d) K, and
    /// capital has to return γ Y/K = (1 + ρ)^h x^η − d.
    /// </summary>
    private T SteadyRate<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        var (incomeFactor, populationFactor) = growth.FactorsToNextPeriod(step, region);
        T investmentNeed = incomeFactor * populationFactor - SurvivingShare(step);

        T aversion = step[preferences.InequalityAversion];
        T interestFactor = preferences.ImpatienceFactor(step) * T.Pow(incomeFactor, aversion);
        T costOfCapital = interestFactor - SurvivingShare(step);

        T rate = step[growth.CapitalElasticity] * investmentNeed / costOfCapital;
        return T.Min(HighestRate, T.Max(0, rate));
    }
}
