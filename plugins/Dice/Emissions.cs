namespace CouplingEngine.Plugins.Dice;

/// <summary>What the economy emits, and the limit on its total.</summary>
internal sealed class Emissions : Part
{
    /// <summary>As DICE rounds it.</summary>
    private const double Co2PerCarbon = 3.666;

    private readonly Setting<string> _gas = new(
        "emissions_in",
        "Whether emissions and their prices count tons of C or of CO2."
    );
    private readonly Trend _land = new("land_emissions", Units.Emissions, "Uncontrolled emissions from land use.");
    private readonly Setting<bool> _abatesLand = new(
        "abates_land_use",
        false,
        "Whether the control rate applies to land use too."
    );
    private readonly Series _otherGases = new(
        "other_gases",
        "GtCO2e/yr",
        "Uncontrolled emissions of abatable gases other than CO2."
    )
    {
        Optional = true,
        Min = 0,
    };
    private readonly Parameter _burned = new(
        "initial_cumulative_carbon",
        "GtC",
        "The carbon emitted before the first period."
    )
    {
        Default = 0,
        Min = 0,
    };
    private readonly Parameter _resource = new("fossil_limit", "GtC", "The most carbon that can be emitted.")
    {
        Optional = true,
        Min = 0,
    };
    private readonly Setting<bool> _countsLand = new(
        "fossil_limit_counts_land_use",
        false,
        "Whether cumulative carbon includes land use."
    );

    private readonly Output _industrial = new(
        "emissions_industrial",
        Units.Emissions,
        QuantityKind.Flow,
        "Emissions from industry."
    );
    private readonly Output _total = new(
        SharedQuantities.TotalEmissions,
        Units.Emissions,
        QuantityKind.Flow,
        "Emissions from industry and land use."
    );
    private readonly Output _other = new(
        SharedQuantities.OtherEmissions,
        "GtCO2e/yr",
        QuantityKind.Flow,
        "Emissions of abatable gases other than CO2."
    );
    private readonly Output _cumulative = new(
        "cumulative_carbon",
        "GtC",
        QuantityKind.Stock,
        "The carbon that industry has emitted so far; land use is left out unless fossil_limit_counts_land_use is set."
    );
    private readonly Constraint _excess = new("fossil_excess", "GtC", "Cumulative carbon beyond the fossil limit.");

    public void Configure()
    {
        if (_gas.Value is not ("C" or "CO2"))
        {
            throw new SettingException(_gas.Name, $"found '{_gas.Value}', but 'C' or 'CO2' is needed.");
        }

        _land.Configure();
        _other.InUse = _otherGases.Given is not null;
        _excess.InUse = _resource.IsSet;
    }

    /// <param name="uncontrolled">What industry would emit with no control.</param>
    public void Emit<T>(Step<T> step, T uncontrolled, T controlRate)
        where T : struct, IReal<T>
    {
        T unabated = 1 - controlRate,
            land = step[_land.Value];
        step[_industrial] = uncontrolled * unabated;
        step[_total] = step[_industrial] + (_abatesLand.Value ? land * unabated : land);
        if (_other.InUse)
        {
            step[_other] = step[_otherGases] * unabated;
        }
    }

    [Phase]
    public void Accumulate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        double carbonPerRate = _gas.Value == "C" ? step.Years : step.Years / Co2PerCarbon;
        step[_cumulative] = step.IsFirst
            ? step[_burned]
            : step.Previous(_cumulative) + carbonPerRate * step.Previous(_countsLand.Value ? _total : _industrial);
        if (_excess.InUse)
        {
            step[_excess] = step[_cumulative] - step[_resource];
        }
    }
}
