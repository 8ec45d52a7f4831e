namespace CouplingEngine.Plugins.Dice;

/// <summary>What the economy emits, and the limit on its total.</summary>
internal sealed class Emissions : Part
{
    /// <summary>Tons of CO2 in a ton of carbon, as DICE rounds it.</summary>
    private const double Co2PerCarbon = 3.666;

    private readonly Setting<string> _gas = new(
        "emissions_in",
        "Whether emissions and their prices count tons of C or of CO2."
    );

    private readonly Trend _landUse = new("land_emissions", Units.Emissions, "Uncontrolled emissions from land use.");

    private readonly Setting<bool> _abatesLandUse = new(
        "abates_land_use",
        false,
        "Whether the control rate applies to land use too."
    );

    private readonly Series _uncontrolledOtherGases = new(
        "other_gases",
        "GtCO2e/yr",
        "Uncontrolled emissions of abatable gases other than CO2."
    )
    {
        Optional = true,
        Min = 0,
    };

    private readonly Parameter _initialCumulative = new(
        "initial_cumulative_carbon",
        "GtC",
        "The carbon emitted before the first period."
    )
    {
        Default = 0,
        Min = 0,
    };

    private readonly Parameter _fossilLimit = new("fossil_limit", "GtC", "The most carbon that can be emitted.")
    {
        Optional = true,
        Min = 0,
    };

    private readonly Setting<bool> _limitCountsLandUse = new(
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

    private readonly Output _otherGases = new(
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

    private readonly Constraint _fossilExcess = new(
        "fossil_excess",
        "GtC",
        "Cumulative carbon beyond the fossil limit."
    );

    public void Configure()
    {
        if (_gas.Value is not ("C" or "CO2"))
        {
            throw new SettingException(_gas.Name, $"found '{_gas.Value}', but 'C' or 'CO2' is needed.");
        }

        _landUse.Configure();
        _otherGases.InUse = _uncontrolledOtherGases.Given is not null;
        _fossilExcess.InUse = _fossilLimit.IsSet;
    }

    /// <summary>
    /// Industry emits σ G (1 − μ), with the intensity σ, gross output G and the control rate μ (Nordhaus 1992). Barrage
    /// and Nordhaus (2024) apply μ to land use and to other gases too.
    /// </summary>
    /// <param name="uncontrolled">What industry would emit with no control, σ G.</param>
    public void Emit<T>(Step<T> step, T uncontrolled, T controlRate)
        where T : struct, IReal<T>
    {
        T unabatedShare = 1 - controlRate;
        step[_industrial] = uncontrolled * unabatedShare;

        T landUse = step[_landUse.Value];
        if (_abatesLandUse.Value)
        {
            landUse *= unabatedShare;
        }

        step[_total] = step[_industrial] + landUse;

        if (_otherGases.InUse)
        {
            step[_otherGases] = step[_uncontrolledOtherGases] * unabatedShare;
        }
    }

    [Phase]
    public void AccumulateCarbon<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_cumulative] = step[_initialCumulative];
        }
        else
        {
            // The GtC that a period adds for each Gt/yr of emissions.
            double carbonPerRate = _gas.Value == "C" ? step.Years : step.Years / Co2PerCarbon;
            Output countedEmissions = _limitCountsLandUse.Value ? _total : _industrial;
            step[_cumulative] = step.Previous(_cumulative) + carbonPerRate * step.Previous(countedEmissions);
        }

        if (_fossilExcess.InUse)
        {
            step[_fossilExcess] = step[_cumulative] - step[_fossilLimit];
        }
    }
}
