namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>Which input drives a climate.</summary>
internal enum Driver
{
    /// <summary>The climate computes forcing from the carbon in the atmosphere.</summary>
    Concentration,

    /// <summary>Another module or an input gives the forcing.</summary>
    Forcing,
}

/// <summary>
/// Which forcing holds during a step. DICE takes the previous one up to its vintage of 1999, and then the current.
/// </summary>
internal enum ForcingTiming
{
    /// <summary>A step uses the forcing at its beginning.</summary>
    Previous,

    /// <summary>A step uses the forcing at its end.</summary>
    Current,
}

/// <summary>
/// The radiative forcing that drives a temperature response: logarithmic in CO2, or given from outside.
/// </summary>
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

    private readonly Parameter _referenceCarbon = new(
        "reference_carbon",
        "GtC",
        "The atmosphere's carbon at which its forcing is zero."
    )
    {
        Min = 1,
    };

    private readonly Series _otherForcingPath = new(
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

    private readonly Input _givenForcing = new(
        SharedQuantities.Forcing,
        "W/m2",
        QuantityKind.Stock,
        "Total forcing, where it drives the climate."
    );

    private readonly Input _addedForcing = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "Forcing from another module, on top of that of CO2 and other_forcing."
    )
    {
        Default = 0,
    };

    private readonly Output _totalForcing = new(SharedQuantities.Forcing, "W/m2", QuantityKind.Stock, "Total forcing.");

    private readonly Output _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        QuantityKind.Stock,
        "The exogenous part of the forcing."
    );

    public Parameter Doubling { get; } =
        new("doubling_forcing", "W/m2", "The forcing of doubled CO2.") { Min = 0.1, Max = 10 };

    private bool IsGivenFromOutside => _givenForcing.InUse;

    public void Configure()
    {
        _givenForcing.InUse = _driver.Value == Driver.Forcing;

        bool followsCarbon = !IsGivenFromOutside;
        _referenceCarbon.InUse = followsCarbon;
        _otherForcingPath.InUse = followsCarbon;
        _looksAhead.InUse = followsCarbon;
        _emptyAfterEnd.InUse = followsCarbon;
        _carbon.InUse = followsCarbon;
        _addedForcing.InUse = followsCarbon;
        _totalForcing.InUse = followsCarbon;
        _otherForcing.InUse = followsCarbon;
    }

    /// <summary>The forcing during the step that ends in this period.</summary>
    public T DuringStep<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Port source = IsGivenFromOutside ? _givenForcing : _totalForcing;
        int period = _timing.Value == ForcingTiming.Previous ? step.Period - 1 : step.Period;
        return step.At(source, period);
    }

    /// <summary>
    /// As in DICE since Nordhaus (1992), the forcing of the atmosphere's carbon M is F₂ₓ log₂(M/M₀), with the forcing
    /// F₂ₓ of a doubling and the reference M₀. All other forcing is added to it.
    /// </summary>
    [Phase]
    public void ComputeForcing<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (IsGivenFromOutside)
        {
            return;
        }

        T carbon = step[_carbon];
        if (_looksAhead.Value)
        {
            T nextCarbon = step.IsLast && _emptyAfterEnd.Value ? 0 : step.Next(_carbon);
            carbon = 0.5 * (carbon + nextCarbon);
        }

        T co2Forcing = step[Doubling] / Math.Log(2) * T.Log(carbon / step[_referenceCarbon]);
        step[_otherForcing] = step[_otherForcingPath];
        step[_totalForcing] = co2Forcing + step[_otherForcing] + step[_addedForcing];
    }
}
