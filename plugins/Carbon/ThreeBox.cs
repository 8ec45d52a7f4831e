namespace CouplingEngine.Plugins.Carbon;

/// <summary>The carbon cycle of Nordhaus and Boyer (2000), which DICE kept up to its vintage of 2016.</summary>
/// <remarks>
/// With the carbon M of the atmosphere, U of the upper reservoir and V of the deep ocean, emissions E, a step of h
/// years, and the share bᵢⱼ of box i that passes to box j in a step:
/// <code>
/// M(t+1) = M − (b₁₂ M − b₂₁ U) + h E
/// U(t+1) = U + (b₁₂ M − b₂₁ U) − (b₂₃ U − b₃₂ V)
/// V(t+1) = V + (b₂₃ U − b₃₂ V)
/// </code>
/// </remarks>
[Module(
    "carbon.three_box",
    "Atmosphere, upper reservoir and deep ocean with linear exchange (Nordhaus and Boyer 2000).",
    Preset = "2016r"
)]
internal sealed class ThreeBox : CarbonCycle
{
    private readonly Parameter _airToUpper = TransferShare(
        "atmosphere_to_upper",
        "The share of the atmosphere's carbon that enters the upper reservoir."
    );

    private readonly Parameter _upperToDeep = TransferShare(
        "upper_to_deep",
        "The share of the upper reservoir's carbon that enters the deep ocean."
    );

    private readonly Parameter _upperToAir = TransferShare(
        "upper_to_atmosphere",
        "The share that returns to the atmosphere; by default what keeps the equilibrium.",
        optional: true
    );

    private readonly Parameter _deepToUpper = TransferShare(
        "deep_to_upper",
        "The share that returns from the deep ocean; by default what keeps the equilibrium.",
        optional: true
    );

    private readonly Parameter _equilibriumAir = CarbonStock(
        "equilibrium_atmosphere",
        "The atmosphere's carbon in equilibrium."
    );

    private readonly Parameter _equilibriumUpper = CarbonStock(
        "equilibrium_upper",
        "The upper reservoir's carbon in equilibrium."
    );

    private readonly Parameter _equilibriumDeep = CarbonStock(
        "equilibrium_deep",
        "The deep ocean's carbon in equilibrium."
    );

    private readonly Parameter _initialAir = CarbonStock("initial_atmosphere", "The atmosphere's carbon at the start.");

    private readonly Parameter _initialUpper = CarbonStock(
        "initial_upper",
        "The upper reservoir's carbon at the start."
    );

    private readonly Parameter _initialDeep = CarbonStock("initial_deep", "The deep ocean's carbon at the start.");

    private readonly Parameter _secondAir = new(
        "second_atmosphere",
        "GtC",
        "The atmosphere's carbon one step after the start, where that is given as in RICE-2010."
    )
    {
        Optional = true,
        Min = 1,
    };

    private readonly Output _upper = new(
        "carbon_upper",
        "GtC",
        QuantityKind.Stock,
        "Carbon in the biosphere and the upper ocean."
    );

    private readonly Output _deep = new("carbon_deep", "GtC", QuantityKind.Stock, "Carbon in the deep ocean.");

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Atmosphere] = step[_initialAir];
            step[_upper] = step[_initialUpper];
            step[_deep] = step[_initialDeep];
            return;
        }

        T air = step.Previous(Atmosphere);
        T upper = step.Previous(_upper);
        T deep = step.Previous(_deep);

        // A return flow that is not given balances the downward flow in equilibrium: b₂₁ = b₁₂ M*/U*, b₃₂ = b₂₃ U*/V*.
        T upperToAir = _upperToAir.IsSet
            ? step[_upperToAir]
            : step[_airToUpper] * step[_equilibriumAir] / step[_equilibriumUpper];
        T deepToUpper = _deepToUpper.IsSet
            ? step[_deepToUpper]
            : step[_upperToDeep] * step[_equilibriumUpper] / step[_equilibriumDeep];

        T netUptake = step[_airToUpper] * air - upperToAir * upper;
        T netSinking = step[_upperToDeep] * upper - deepToUpper * deep;

        bool isGiven = step.Period == 1 && _secondAir.IsSet;
        step[Atmosphere] = isGiven ? step[_secondAir] : air - netUptake + step.Years * step.Previous(Emissions);
        step[_upper] = upper + netUptake - netSinking;
        step[_deep] = deep + netSinking;
    }

    protected override void Configure(Clock clock)
    {
        _equilibriumAir.InUse = !_upperToAir.IsSet;
        _equilibriumDeep.InUse = !_deepToUpper.IsSet;
        _equilibriumUpper.InUse = _equilibriumAir.InUse || _equilibriumDeep.InUse;
    }

    private static Parameter TransferShare(string name, string description, bool optional = false) =>
        new(name, "1/step", description)
        {
            Min = 0,
            Max = 1,
            Optional = optional,
        };

    private static Parameter CarbonStock(string name, string description) => new(name, "GtC", description) { Min = 1 };
}
