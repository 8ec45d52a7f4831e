namespace CouplingEngine.Plugins.SimpleClimate;

internal enum Driver
{
    /// <summary>The climate computes forcing from the carbon in the atmosphere.</summary>
    Concentration,

    /// <summary>Another module or an input gives the forcing.</summary>
    Forcing,
}

internal enum ForcingTiming
{
    /// <summary>A step uses the forcing at its beginning.</summary>
    Previous,

    /// <summary>A step uses the forcing at its end.</summary>
    Current,
}

/// <summary>The radiative forcing that drives a temperature response: logarithmic in CO2, or given from outside.</summary>
internal sealed class Forcing : Part
{
    private readonly Setting<Driver> _driver = new(
        "driven_by",
        Driver.Concentration,
        "Which input drives the climate."
    );
    private readonly Setting<ForcingTiming> _timing = new(
        "forcing_timing",
        ForcingTiming.Current,
        "Whether a step uses the forcing at its beginning or at its end."
    );
    private readonly Parameter _reference = new(
        "reference_carbon",
        "GtC",
        "The atmosphere's carbon at which its forcing is zero."
    )
    {
        Min = 1,
    };
    private readonly Series _exogenous = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        "The forcing of everything but CO2."
    )
    {
        Default = 0,
    };
    private readonly Setting<bool> _looksAhead = new(
        "looks_ahead",
        false,
        "Whether forcing follows the mean of this and the next period's carbon, as in DICE-2007."
    );
    private readonly Setting<bool> _emptyAfterEnd = new(
        "empty_after_end",
        false,
        "Whether that mean takes the carbon after the last period as zero, as DICE-2007 does."
    );

    private readonly Input _carbon = new(
        SharedQuantities.Concentration,
        "GtC",
        QuantityKind.Stock,
        "Carbon in the atmosphere."
    );
    private readonly Input _given = new(
        SharedQuantities.Forcing,
        "W/m2",
        QuantityKind.Stock,
        "Total forcing, where it drives the climate."
    );
    private readonly Input _added = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "Forcing from another module, on top of that of CO2 and other_forcing."
    )
    {
        Default = 0,
    };
    private readonly Output _total = new(SharedQuantities.Forcing, "W/m2", QuantityKind.Stock, "Total forcing.");
    private readonly Output _other = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        QuantityKind.Stock,
        "The exogenous part of the forcing."
    );

    public Parameter Doubling { get; } =
        new("doubling_forcing", "W/m2", "The forcing of doubled CO2.") { Min = 0.1, Max = 10 };

    public void Configure()
    {
        _given.InUse = _driver.Value == Driver.Forcing;
        foreach (
            Declaration own in new Declaration[]
            {
                _reference,
                _exogenous,
                _looksAhead,
                _emptyAfterEnd,
                _carbon,
                _added,
                _total,
                _other,
            }
        )
        {
            own.InUse = !_given.InUse;
        }
    }

    /// <summary>The forcing during the step that ends in this period.</summary>
    public T OverStep<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step.At(
            _given.InUse ? _given : _total,
            _timing.Value == ForcingTiming.Previous ? step.Period - 1 : step.Period
        );

    [Phase]
    public void Radiate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (_given.InUse)
        {
            return;
        }

        T carbon = step[_carbon];
        if (_looksAhead.Value)
        {
            carbon = 0.5 * (carbon + (step.IsLast && _emptyAfterEnd.Value ? 0 : step.Next(_carbon)));
        }

        step[_other] = step[_exogenous];
        step[_total] = step[Doubling] / Math.Log(2) * T.Log(carbon / step[_reference]) + step[_other] + step[_added];
    }
}
