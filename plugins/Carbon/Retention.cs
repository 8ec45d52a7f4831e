namespace CouplingEngine.Plugins.Carbon;

[Module(
    "carbon.retention",
    "One box that keeps a share of emissions and loses its excess with one lifetime (Nordhaus 1992; Valverde 1997).",
    Preset = "machta"
)]
internal sealed class Retention : CarbonCycle
{
    private readonly Parameter _retained = new(
        "retention",
        "1",
        "The share of emissions that stays in the atmosphere at first."
    )
    {
        Min = 0,
        Max = 1.5,
    };
    private readonly Parameter _lifetime = new("lifetime", "yr", "The turnover time of the excess.") { Min = 10 };
    private readonly Parameter _baseline = new("baseline", "GtC", "The atmosphere's carbon in equilibrium.")
    {
        Min = 0,
    };
    private readonly Parameter _initial = new("initial_atmosphere", "GtC", "The atmosphere's carbon at the start.")
    {
        Min = 0,
    };

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Atmosphere] = step[_initial];
            return;
        }

        T excess = step.Previous(Atmosphere) - step[_baseline];
        step[Atmosphere] =
            step.Previous(Atmosphere)
            + step.Years * (step[_retained] * step.Previous(Emissions) - excess / step[_lifetime]);
    }
}
