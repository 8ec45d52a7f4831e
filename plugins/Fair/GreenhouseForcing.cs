namespace CouplingEngine.Plugins.Fair;

/// <summary>The published fits that turn concentrations into forcing.</summary>
internal enum ForcingFormula
{
    /// <summary>Meinshausen et al. (2020), which holds up to very high concentrations.</summary>
    Meinshausen,

    /// <summary>Etminan et al. (2016).</summary>
    Etminan,
}

/// <summary>
/// The forcing of FaIR 2 (Leach et al. 2021). That of each gas is one of the <see cref="ForcingFits"/>, less its value
/// at the baselines, times the troposphere's adjustment and a scale.
/// </summary>
[Module(
    "fair.forcing",
    "The forcing of CO2, CH4 and N2O with their overlaps, plus a prescribed remainder (Leach et al. 2021)."
)]
internal sealed class GreenhouseForcing : GenericModule
{
    // FaIR's concentrations of 1750: CO2 in ppm, the others in ppb.
    private const double PreindustrialCo2 = 278.3;
    private const double PreindustrialCh4 = 729.2;
    private const double PreindustrialN2o = 270.1;

    // Effective over instantaneous forcing, from the troposphere's adjustment.
    private const double AdjustmentCo2 = 1.05;
    private const double AdjustmentCh4 = 0.86;
    private const double AdjustmentN2o = 1.07;

    // The places of the gases in _offsets.
    private const int Co2Index = 0;
    private const int Ch4Index = 1;
    private const int N2oIndex = 2;

    private readonly Setting<ForcingFormula> _formula = new(
        "formula",
        ForcingFormula.Meinshausen,
        "Whose fit to line-by-line radiation to use."
    );

    private readonly Parameter _scaleCo2 = ScaleParameter("co2");
    private readonly Parameter _scaleCh4 = ScaleParameter("ch4");
    private readonly Parameter _scaleN2o = ScaleParameter("n2o");

    private readonly Input _co2 = new(SharedQuantities.Concentration, "ppm", QuantityKind.Stock, "CO2.");

    private readonly Input _ch4 = new("concentration_ch4", "ppb", QuantityKind.Stock, "Methane.")
    {
        Default = PreindustrialCh4,
    };

    private readonly Input _n2o = new("concentration_n2o", "ppb", QuantityKind.Stock, "Nitrous oxide.")
    {
        Default = PreindustrialN2o,
    };

    private readonly Input _baselineCo2 = BaselineInput("co2", "ppm", PreindustrialCo2);
    private readonly Input _baselineCh4 = BaselineInput("ch4", "ppb", PreindustrialCh4);
    private readonly Input _baselineN2o = BaselineInput("n2o", "ppb", PreindustrialN2o);

    private readonly Input _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        QuantityKind.Stock,
        "Aerosols, ozone, halocarbons, land use, sun and volcanoes."
    )
    {
        Default = 0,
    };

    private readonly StateList _offsets = new(
        "offsets",
        "W/m2",
        "What the formula gives for each gas at the baselines."
    )
    {
        Length = 3,
        Constant = true,
    };

    private readonly Output _forcingCo2 = ForcingOutput("co2");
    private readonly Output _forcingCh4 = ForcingOutput("ch4");
    private readonly Output _forcingN2o = ForcingOutput("n2o");

    private readonly Output _totalForcing = new("forcing_total", "W/m2", QuantityKind.Stock, "Total effective forcing.")
    {
        Alias = SharedQuantities.Forcing,
    };

    protected override int? DefaultStep => 1;

    /// <summary>
    /// Meinshausen's reference concentrations are not the baselines, so without the offsets a climate at rest would
    /// drift.
    /// </summary>
    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        Span<T> offsets = step.Write(_offsets);
        ByGas<T> atBaselines = ApplyFormula(step, Baselines(step));
        offsets[Co2Index] = atBaselines.Co2;
        offsets[Ch4Index] = atBaselines.Ch4;
        offsets[N2oIndex] = atBaselines.N2o;
    }

    [Phase]
    public void ComputeForcing<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        var concentrations = new ByGas<T>(step[_co2], step[_ch4], step[_n2o]);
        ByGas<T> fitted = ApplyFormula(step, concentrations);

        ReadOnlySpan<T> offsets = step[_offsets];
        T co2 = step[_scaleCo2] * AdjustmentCo2 * (fitted.Co2 - offsets[Co2Index]);
        T ch4 = step[_scaleCh4] * AdjustmentCh4 * (fitted.Ch4 - offsets[Ch4Index]);
        T n2o = step[_scaleN2o] * AdjustmentN2o * (fitted.N2o - offsets[N2oIndex]);

        step[_forcingCo2] = co2;
        step[_forcingCh4] = ch4;
        step[_forcingN2o] = n2o;
        step[_totalForcing] = co2 + ch4 + n2o + step[_otherForcing];
    }

    private static Parameter ScaleParameter(string gas) =>
        new($"scale_{gas}", "1", "A factor on this gas's forcing.")
        {
            Default = 1,
            Min = 0,
            Max = 5,
        };

    private static Input BaselineInput(string gas, string unit, double preindustrial) =>
        new($"baseline_{gas}", unit, QuantityKind.Scalar, "The concentration at which this gas's forcing is zero.")
        {
            Default = preindustrial,
        };

    private static Output ForcingOutput(string gas) =>
        new($"forcing_{gas}", "W/m2", QuantityKind.Stock, "This gas's effective forcing.");

    private ByGas<T> Baselines<T>(Step<T> step)
        where T : struct, IReal<T> => new(step[_baselineCo2], step[_baselineCh4], step[_baselineN2o]);

    private ByGas<T> ApplyFormula<T>(Step<T> step, in ByGas<T> concentrations)
        where T : struct, IReal<T> =>
        _formula.Value == ForcingFormula.Meinshausen
            ? ForcingFits.Meinshausen(concentrations)
            : ForcingFits.Etminan(concentrations, Baselines(step));
}
