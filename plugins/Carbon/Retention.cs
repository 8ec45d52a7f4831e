namespace CouplingEngine.Plugins.Carbon;

/// <summary>The carbon cycle of Nordhaus (1992) and of Valverde (1997).</summary>
/// <remarks>
/// M(t) = M(t−1) + h [β E(t−1) − (M(t−1) − M*)/τ], with the atmosphere's carbon M, its baseline M*, emissions E, the
/// retention β, the lifetime τ and a step of h years. Nordhaus prints a decay of all of M, but his results come from
/// a decay of the excess alone.
/// </remarks>
[Module(
    "carbon.retention",
    "One box that keeps a share of emissions and loses its excess with one lifetime (Nordhaus 1992; Valverde 1997).",
    Preset = "machta"
)]
internal sealed class Retention : CarbonCycle
{
    private readonly Parameter _retention = new(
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

    private readonly Parameter _initialAtmosphere = new(
        "initial_atmosphere",
        "GtC",
        "The atmosphere's carbon at the start."
    )
    {
        Min = 0,
    };

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Atmosphere] = step[_initialAtmosphere];
            return;
        }

        T atmosphere = step.Previous(Atmosphere);
        T excess = atmosphere - step[_baseline];
        T retainedEmissions = step[_retention] * step.Previous(Emissions);
        T removal = excess / step[_lifetime];
        step[Atmosphere] = atmosphere + step.Years * (retainedEmissions - removal);
    }
}
