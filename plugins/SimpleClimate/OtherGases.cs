namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// Barrage and Nordhaus (2024) treat the abatable gases other than CO2 as one stock of forcing, which decays and which
/// their emissions refill.
/// </summary>
[Module(
    "forcing.other_gases",
    "The forcing of abatable gases other than CO2 in DICE-2023 (Barrage and Nordhaus 2024).",
    Preset = "2023"
)]
internal sealed class OtherGases : GenericModule
{
    private readonly Parameter _persistence = new(
        "persistence",
        "1/step",
        "The share of the forcing that lasts a step."
    )
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _efficiency = new(
        "efficiency",
        "W/m2/step/(GtCO2e/yr)",
        "The forcing that a step of emissions adds."
    )
    {
        Min = 0,
    };

    private readonly Parameter _initialForcing = new("initial_forcing", "W/m2", "The forcing at the start.");

    private readonly Input _emissions = new(
        SharedQuantities.OtherEmissions,
        "GtCO2e/yr",
        QuantityKind.Flow,
        "Emissions of abatable gases other than CO2."
    );

    private readonly Output _forcing = new(SharedQuantities.AddedForcing, "W/m2", QuantityKind.Stock, "Their forcing.");

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_forcing] = step[_initialForcing];
            return;
        }

        T remainingForcing = step[_persistence] * step.Previous(_forcing);
        T newForcing = step[_efficiency] * step.Previous(_emissions);
        step[_forcing] = remainingForcing + newForcing;
    }
}
