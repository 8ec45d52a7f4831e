namespace CouplingEngine.Studies.SocialCost;

/// <summary>An extra mass of gas, spread evenly over one period of an emission.</summary>
internal sealed class Pulse
{
    public Pulse(Model model, SocialCostKeys keys)
    {
        Emissions = keys.Series(model, "emissions", keys.Emissions);
        string emitted = GasOf(Emissions.Unit, keys.NodeOf("emissions"))
            ?? throw keys.Error(
                "emissions",
                $"'{keys.Emissions}' is in {Emissions.Unit}. Name a flow of one gas, in a unit such as Mt CH4/yr."
            );
        (Size, Unit) = (keys.Pulse, keys.Unit ?? $"Mt{(emitted == "C" ? "CO2" : emitted)}");
        ConfigNode errorLocation = keys.NodeOf("unit");
        Flow =
            Size
            / Emissions.Clock.Step
            * model.Conversions.Factor($"({Unit})/yr", Emissions.Unit, errorLocation, "a year's pulse");
        Gas = GasOf(Unit, errorLocation) ?? throw errorLocation.Expected("a mass of one gas, such as GtCO2,");
        Tons = Size * model.Conversions.Factor(Unit, $"t{Gas}", errorLocation, "the pulse");
    }

    public Quantity Emissions { get; }

    public double Size { get; }

    public string Unit { get; }

    public string Gas { get; }

    public double Tons { get; }

    /// <summary>What is added to the emission, in its own unit.</summary>
    public double Flow { get; }

    public override string ToString() => $"{Size} {Unit}";

    public static bool IsEmission(Quantity quantity) =>
        Contracts.Unit.Parse(quantity.Unit) is var unit
        && unit.Dimensions.GetValueOrDefault("yr") == -1
        && GasOf(unit) is not null;

    private static string? GasOf(string unit, ConfigNode errorLocation) =>
        GasOf(UnitConversions.Parse(unit, errorLocation));

    /// <summary>The gas of a mass or a flow of mass, such as CH4 in Mt CH4/yr; null for any other unit.</summary>
    private static string? GasOf(Unit unit)
    {
        string[] substances = [.. unit.Dimensions.Keys.Except(["t", "yr"])];
        return unit.Dimensions.ContainsKey("t") && substances.Length == 1 ? substances[0] : null;
    }
}
