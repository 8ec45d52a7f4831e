namespace CouplingEngine.Plugins.Carbon;

/// <summary>The ports that every carbon cycle has.</summary>
internal abstract class CarbonCycle : GenericModule
{
    protected Input Emissions { get; } =
        new(SharedQuantities.TotalEmissions, "GtC/yr", QuantityKind.Flow, "Emissions of CO2 from all sources.");

    protected Output Atmosphere { get; } =
        new(SharedQuantities.AtmosphericCarbon, "GtC", QuantityKind.Stock, "Carbon in the atmosphere.")
        {
            Alias = SharedQuantities.Concentration,
        };
}
