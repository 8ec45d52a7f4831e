namespace CouplingEngine.Plugins.Impacts;

/// <summary>How the damage index D becomes a share of output.</summary>
internal enum DamageForm
{
    /// <summary>D/(1 + D): output is divided by 1 + D, and the loss never reaches all of it.</summary>
    Divisor,

    /// <summary>D itself.</summary>
    Direct,
}

[Module("damage.polynomial", "A loss of output that is a polynomial in warming, as in DICE.", Preset = "2016r")]
internal sealed class PolynomialDamage : GenericModule
{
    private readonly Setting<DamageForm> _form = new("form", "How the damage index becomes a share of output.");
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
    private readonly ParameterList _coefficients = new(
        "higher_coefficients",
        "1",
        "The coefficients of further powers of warming in K, which count only above zero."
    )
    {
        Default = [],
    };
    private readonly ParameterList _exponents = new("higher_exponents", "1", "Those powers.")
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
    private readonly Output _loss = new(
        SharedQuantities.LossShare,
        "1",
        QuantityKind.Stock,
        "The share of gross output that is lost."
    );

    [Phase]
    public void Damage<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = step[_temperature];
        T index = warming * (step[_linear] + step[_quadratic] * warming);
        for (int term = 0; term < _coefficients.Count; term++)
        {
            index += step[_coefficients][term] * T.Pow(T.Max(warming, 0), step[_exponents][term]);
        }

        step[_loss] = _form.Value == DamageForm.Divisor ? index / (1 + index) : index;
    }

    protected override void Configure(Clock clock)
    {
        if (_exponents.Count != _coefficients.Count)
        {
            throw new SettingException(
                _exponents.Name,
                $"there are {_exponents.Count} exponents for {_coefficients.Count} coefficients. Give one for each."
            );
        }
    }
}
