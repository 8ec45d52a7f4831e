namespace CouplingEngine.Plugins.Impacts;

/// <summary>How the damage index D becomes a share of output.</summary>
internal enum DamageForm
{
    /// <summary>D/(1 + D): output is divided by 1 + D, and the loss never reaches all of it.</summary>
    Divisor,

    /// <summary>D itself.</summary>
    Direct,
}

/// <summary>The damage function of DICE since Nordhaus (1992), with room for higher powers.</summary>
/// <remarks>
/// The damage index of warming T is D = a₁ T + a₂ T² + Σ cᵢ max(T, 0)^pᵢ. The divisor form is Marten (2011), equation
/// 13, which misprints 1 + D as 1 − D. The preset <c>fidf</c> is his equation 23, with the powers 1 to 4 of his main
/// text.
/// </remarks>
[Module("damage.polynomial", "A loss of output that is a polynomial in warming, as in DICE.", Preset = "2016r")]
internal sealed class PolynomialDamage : GenericModule
{
    private readonly Setting<DamageForm> _form = new("form", "How the damage index becomes a share of output.");

    private readonly Setting<int?> _baselineYear = new(
        "baseline_year",
        null,
        "The year from which warming counts. Without it, warming is taken as it comes."
    );

    private readonly Parameter _linear = new("linear", "1/K", "The coefficient of warming.")
    {
        Default = 0,
        Min = -1,
        Max = 1,
    };

    private readonly Parameter _quadratic = new("quadratic", "1/K2", "The coefficient of its square.")
    {
        Min = -1,
        Max = 1,
    };

    private readonly ParameterList _higherCoefficients = new(
        "higher_coefficients",
        "1",
        "The coefficients of further powers of warming in K, which count only above zero."
    )
    {
        Default = [],
    };

    private readonly ParameterList _higherExponents = new("higher_exponents", "1", "Those powers.")
    {
        Default = [],
        Min = 1,
        Max = 20,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly Output _lossShare = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output that is lost."
    );

    private int? _baselinePeriod;

    [Phase]
    public void ComputeLoss<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = step[_temperature];
        if (_baselinePeriod is { } baseline)
        {
            warming -= step.At(_temperature, baseline);
        }

        T damageIndex = warming * (step[_linear] + step[_quadratic] * warming);
        for (int term = 0; term < _higherCoefficients.Count; term++)
        {
            // A power that is not whole has no value below zero.
            T power = T.Pow(T.Max(warming, 0), step[_higherExponents][term]);
            damageIndex += step[_higherCoefficients][term] * power;
        }

        step[_lossShare] = _form.Value == DamageForm.Divisor ? damageIndex / (1 + damageIndex) : damageIndex;
    }

    protected override void Configure(Clock clock)
    {
        if (_higherExponents.Count != _higherCoefficients.Count)
        {
            throw new SettingException(
                _higherExponents.Name,
                $"there are {_higherExponents.Count} exponents for {_higherCoefficients.Count} coefficients. "
                    + "Give one for each."
            );
        }

        if (_baselineYear.Value is { } year)
        {
            _baselinePeriod = clock.PeriodOf(year) ?? throw BaselineError(year, clock);
        }
    }

    private SettingException BaselineError(int year, Clock clock) =>
        new(
            _baselineYear.Name,
            $"warming counts from {year}, but the module runs from {clock}. Set its 'start' to {year}, "
                + $"or 'baseline_year' to null if the climate's warming is measured from {year} already."
        );
}
