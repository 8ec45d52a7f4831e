namespace CouplingEngine.Studies.SocialCost;

/// <summary>An extra mass of gas, spread evenly over one period of an emission.</summary>
internal sealed class Pulse
{
    private const string MassDimension = "t";
    private const string TimeDimension = "yr";

    public Pulse(Model model, SocialCostKeys keys)
    {
        Emissions = keys.RequireSeries(model, "emissions", keys.Emissions);
        string? emittedGas = GasOf(UnitConversions.Parse(Emissions.Unit, keys.NodeOf("emissions")));
        if (emittedGas is null)
        {
            throw keys.Error(
                "emissions",
                $"'{keys.Emissions}' is in {Emissions.Unit}. Name a flow of one gas, in a unit such as Mt CH4/yr."
            );
        }

        // A social cost of carbon is usually stated per ton of CO2, whatever the model counts in.
        string usualGas = emittedGas == "C" ? "CO2" : emittedGas;
        Size = keys.Pulse;
        Unit = keys.Unit ?? $"Mt{usualGas}";

        ConfigNode unitKey = keys.NodeOf("unit");
        double sizePerYear = Size / Emissions.Clock.Step;
        Flow = sizePerYear * model.Conversions.Factor($"({Unit})/yr", Emissions.Unit, unitKey, "a year's pulse");
        Gas = GasOf(UnitConversions.Parse(Unit, unitKey))
            ?? throw unitKey.Expected("a mass of one gas, such as GtCO2,");
        Tons = Size * model.Conversions.Factor(Unit, $"t{Gas}", unitKey, "the pulse");
    }

    /// <summary>The quantity to which the pulse is added.</summary>
    public Quantity Emissions { get; }

    /// <summary>The mass, in <see cref="Unit"/>.</summary>
    public double Size { get; }

    public string Unit { get; }

    /// <summary>What <see cref="Unit"/> weighs, such as CO2 or C.</summary>
    public string Gas { get; }

    /// <summary>The mass, in tons of <see cref="Gas"/>.</summary>
    public double Tons { get; }

    /// <summary>What is added to the emission, in its own unit.</summary>
    public double Flow { get; }

    /// <summary>Whether a quantity is a mass of one gas per year.</summary>
    public static bool IsEmission(Quantity quantity)
    {
        Unit unit = Contracts.Unit.Parse(quantity.Unit);
        bool isPerYear = unit.Dimensions.GetValueOrDefault(TimeDimension) == -1;
        return isPerYear && GasOf(unit) is not null;
    }

    public override string ToString() => $"{Size} {Unit}";

    /// <summary>The gas of a mass or a flow of mass, such as CH4 in Mt CH4/yr; null for any other unit.</summary>
    private static string? GasOf(Unit unit)
    {
        bool isMass = unit.Dimensions.ContainsKey(MassDimension);
        string[] substances = [.. unit.Dimensions.Keys.Except([MassDimension, TimeDimension])];
        return isMass && substances.Length == 1 ? substances[0] : null;
    }
}
