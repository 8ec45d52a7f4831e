namespace CouplingEngine.Plugins.Carbon;

[Module(
    "carbon.three_box",
    "Atmosphere, upper reservoir and deep ocean with linear exchange (Nordhaus and Boyer 2000).",
    Preset = "2016r"
)]
internal sealed class ThreeBox : CarbonCycle
{
    private readonly Parameter _airToUpper = Share(
        "atmosphere_to_upper",
        "The share of the atmosphere's carbon that enters the upper reservoir."
    );
    private readonly Parameter _upperToDeep = Share(
        "upper_to_deep",
        "The share of the upper reservoir's carbon that enters the deep ocean."
    );
    private readonly Parameter _upperToAir = Share(
        "upper_to_atmosphere",
        "The share that returns to the atmosphere; by default what keeps the equilibrium.",
        optional: true
    );
    private readonly Parameter _deepToUpper = Share(
        "deep_to_upper",
        "The share that returns from the deep ocean; by default what keeps the equilibrium.",
        optional: true
    );
    private readonly Parameter _steadyAir = Stock("equilibrium_atmosphere", "The atmosphere's carbon in equilibrium.");
    private readonly Parameter _steadyUpper = Stock(
        "equilibrium_upper",
        "The upper reservoir's carbon in equilibrium."
    );
    private readonly Parameter _steadyDeep = Stock("equilibrium_deep", "The deep ocean's carbon in equilibrium.");
    private readonly Parameter _initialAir = Stock("initial_atmosphere", "The atmosphere's carbon at the start.");
    private readonly Parameter _initialUpper = Stock("initial_upper", "The upper reservoir's carbon at the start.");
    private readonly Parameter _initialDeep = Stock("initial_deep", "The deep ocean's carbon at the start.");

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
            (step[Atmosphere], step[_upper], step[_deep]) = (
                step[_initialAir],
                step[_initialUpper],
                step[_initialDeep]
            );
            return;
        }

        T air = step.Previous(Atmosphere),
            upper = step.Previous(_upper),
            deep = step.Previous(_deep);
        T upperToAir = _upperToAir.IsSet
            ? step[_upperToAir]
            : step[_airToUpper] * step[_steadyAir] / step[_steadyUpper];
        T deepToUpper = _deepToUpper.IsSet
            ? step[_deepToUpper]
            : step[_upperToDeep] * step[_steadyUpper] / step[_steadyDeep];
        T uptake = step[_airToUpper] * air - upperToAir * upper;
        T sinking = step[_upperToDeep] * upper - deepToUpper * deep;

        step[Atmosphere] = air - uptake + step.Years * step.Previous(Emissions);
        step[_upper] = upper + uptake - sinking;
        step[_deep] = deep + sinking;
    }

    protected override void Configure(Clock clock)
    {
        _steadyAir.InUse = !_upperToAir.IsSet;
        _steadyDeep.InUse = !_deepToUpper.IsSet;
        _steadyUpper.InUse = _steadyAir.InUse || _steadyDeep.InUse;
    }

    private static Parameter Share(string name, string description, bool optional = false) =>
        new(name, "1/step", description)
        {
            Min = 0,
            Max = 1,
            Optional = optional,
        };

    private static Parameter Stock(string name, string description) => new(name, "GtC", description) { Min = 1 };
}
