namespace CouplingEngine.Plugins.Carbon;

/// <summary>The ports that every carbon cycle has.</summary>
internal abstract class CarbonCycle : GenericModule
{
    protected Input Emissions { get; } = new("emissions_total", "GtC/yr", QuantityKind.Flow, "Emissions of CO2 from all sources.");

    protected Output Atmosphere { get; } = new("carbon_atmosphere", "GtC", QuantityKind.Stock, "Carbon in the atmosphere.") { Alias = "concentration" };
}
