namespace CouplingEngine.Plugins.Fair;

internal enum ForcingFormula
{
    /// <summary>Meinshausen et al. (2020), which holds up to very high concentrations.</summary>
    Meinshausen,

    /// <summary>Etminan et al. (2016).</summary>
    Etminan,
}

[Module(
    "fair.forcing",
    "The forcing of CO2, CH4 and N2O with their overlaps, plus a prescribed remainder (Leach et al. 2021)."
)]
internal sealed class GreenhouseForcing : GenericModule
{
    private const double UsualCo2 = 278.3,
        UsualCh4 = 729.2,
        UsualN2o = 270.1;

    // Effective over instantaneous forcing, from the troposphere's adjustment.
    private const double AdjustedCo2 = 1.05,
        AdjustedCh4 = 0.86,
        AdjustedN2o = 1.07;

    private readonly Setting<ForcingFormula> _formula = new(
        "formula",
        ForcingFormula.Meinshausen,
        "Whose fit to line-by-line radiation to use."
    );
    private readonly Parameter _scaleCo2 = Scale("co2"),
        _scaleCh4 = Scale("ch4"),
        _scaleN2o = Scale("n2o");

    private readonly Input _co2 = new(SharedQuantities.Concentration, "ppm", QuantityKind.Stock, "CO2.");
    private readonly Input _ch4 = new("concentration_ch4", "ppb", QuantityKind.Stock, "Methane.")
    {
        Default = UsualCh4,
    };
    private readonly Input _n2o = new("concentration_n2o", "ppb", QuantityKind.Stock, "Nitrous oxide.")
    {
        Default = UsualN2o,
    };
    private readonly Input _baseCo2 = Baseline("co2", "ppm", UsualCo2),
        _baseCh4 = Baseline("ch4", "ppb", UsualCh4),
        _baseN2o = Baseline("n2o", "ppb", UsualN2o);
    private readonly Input _other = new(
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
    private readonly Output _byCo2 = Share("co2"),
        _byCh4 = Share("ch4"),
        _byN2o = Share("n2o");
    private readonly Output _total = new("forcing_total", "W/m2", QuantityKind.Stock, "Total effective forcing.")
    {
        Alias = SharedQuantities.Forcing,
    };

    protected override int? DefaultStep => 1;

    /// <summary>Meinshausen's reference concentrations are not the baselines, so without the offsets a climate at rest would drift.</summary>
    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            Span<T> offsets = step.Write(_offsets);
            (offsets[0], offsets[1], offsets[2]) = Formula(step, step[_baseCo2], step[_baseCh4], step[_baseN2o]);
        }
    }

    [Phase]
    public void Radiate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        var (co2, ch4, n2o) = Formula(step, step[_co2], step[_ch4], step[_n2o]);
        ReadOnlySpan<T> offsets = step[_offsets];
        step[_byCo2] = co2 = step[_scaleCo2] * AdjustedCo2 * (co2 - offsets[0]);
        step[_byCh4] = ch4 = step[_scaleCh4] * AdjustedCh4 * (ch4 - offsets[1]);
        step[_byN2o] = n2o = step[_scaleN2o] * AdjustedN2o * (n2o - offsets[2]);
        step[_total] = co2 + ch4 + n2o + step[_other];
    }

    private static Parameter Scale(string gas) =>
        new($"scale_{gas}", "1", "A factor on this gas's forcing.")
        {
            Default = 1,
            Min = 0,
            Max = 5,
        };

    private static Input Baseline(string gas, string unit, double usual) =>
        new($"baseline_{gas}", unit, QuantityKind.Scalar, "The concentration at which this gas's forcing is zero.")
        {
            Default = usual,
        };

    private static Output Share(string gas) =>
        new($"forcing_{gas}", "W/m2", QuantityKind.Stock, "This gas's effective forcing.");

    private static (T Co2, T Ch4, T N2o) Meinshausen<T>(T co2, T ch4, T n2o)
        where T : struct, IReal<T>
    {
        const double ReferenceCo2 = 277.15,
            ReferenceCh4 = 731.41,
            ReferenceN2o = 273.87,
            Quadratic = -2.4785e-7,
            Linear = 7.5906e-4;
        T excess = T.Min(T.Max(co2 - ReferenceCo2, 0), -Linear / (2 * Quadratic)),
            rootCh4 = T.Sqrt(ch4),
            rootN2o = T.Sqrt(n2o);
        return (
            (5.2488 + excess * (Linear + Quadratic * excess) - 2.1492e-3 * rootN2o) * T.Log(co2 / ReferenceCo2),
            (0.045194 - 8.9603e-5 * rootCh4 - 1.2462e-4 * rootN2o) * (rootCh4 - Math.Sqrt(ReferenceCh4)),
            (0.12173 - 3.4197e-4 * T.Sqrt(co2) + 2.5455e-4 * rootN2o - 2.4357e-4 * rootCh4)
                * (rootN2o - Math.Sqrt(ReferenceN2o))
        );
    }

    private static (T Co2, T Ch4, T N2o) Etminan<T>(T co2, T ch4, T n2o, T baseCo2, T baseCh4, T baseN2o)
        where T : struct, IReal<T>
    {
        T excess = co2 - baseCo2,
            meanCo2 = 0.5 * (co2 + baseCo2),
            meanCh4 = 0.5 * (ch4 + baseCh4),
            meanN2o = 0.5 * (n2o + baseN2o);
        return (
            (5.36 - 2.4e-7 * excess * excess + 7.2e-4 * T.Abs(excess) - 2.1e-4 * meanN2o) * T.Log(co2 / baseCo2),
            (0.043 - 1.3e-6 * meanCh4 - 8.2e-6 * meanN2o) * (T.Sqrt(ch4) - T.Sqrt(baseCh4)),
            (0.117 - 8.0e-6 * meanCo2 + 4.2e-6 * meanN2o - 4.9e-6 * meanCh4) * (T.Sqrt(n2o) - T.Sqrt(baseN2o))
        );
    }

    private (T Co2, T Ch4, T N2o) Formula<T>(Step<T> step, T co2, T ch4, T n2o)
        where T : struct, IReal<T> =>
        _formula.Value == ForcingFormula.Meinshausen
            ? Meinshausen(co2, ch4, n2o)
            : Etminan(co2, ch4, n2o, step[_baseCo2], step[_baseCh4], step[_baseN2o]);
}
