namespace CouplingEngine.Plugins.Fair;

/// <summary>One number for each of the three greenhouse gases.</summary>
internal readonly record struct ByGas<T>(T Co2, T Ch4, T N2o);

/// <summary>Fits to line-by-line radiation: the forcing in W/m², from CO2 in ppm and from CH4 and N2O in ppb.</summary>
/// <remarks>
/// The forcing of CO2 is an efficiency times ln(C/C₀), and that of each other gas an efficiency times √C − √C₀, with
/// its concentration C and a reference C₀. The efficiencies depend on the other gases, because their absorption bands
/// overlap.
/// </remarks>
internal static class ForcingFits
{
    /// <summary>Meinshausen et al. (2020), which has reference concentrations of its own.</summary>
    public static ByGas<T> Meinshausen<T>(in ByGas<T> concentrations)
        where T : struct, IReal<T>
    {
        const double ReferenceCo2 = 277.15;
        const double ReferenceCh4 = 731.41;
        const double ReferenceN2o = 273.87;

        // The efficiency of CO2 is a parabola in the excess over its reference, and stays level beyond the peak.
        const double Quadratic = -2.4785e-7;
        const double Linear = 7.5906e-4;
        const double ExcessAtPeak = -Linear / (2 * Quadratic);

        T co2 = concentrations.Co2;
        T excessCo2 = T.Min(T.Max(co2 - ReferenceCo2, 0), ExcessAtPeak);
        T rootCh4 = T.Sqrt(concentrations.Ch4);
        T rootN2o = T.Sqrt(concentrations.N2o);

        T efficiencyCo2 = 5.2488 + excessCo2 * (Linear + Quadratic * excessCo2) - 2.1492e-3 * rootN2o;
        T forcingCo2 = efficiencyCo2 * T.Log(co2 / ReferenceCo2);

        T efficiencyCh4 = 0.045194 - 8.9603e-5 * rootCh4 - 1.2462e-4 * rootN2o;
        T forcingCh4 = efficiencyCh4 * (rootCh4 - Math.Sqrt(ReferenceCh4));

        T efficiencyN2o = 0.12173 - 3.4197e-4 * T.Sqrt(co2) + 2.5455e-4 * rootN2o - 2.4357e-4 * rootCh4;
        T forcingN2o = efficiencyN2o * (rootN2o - Math.Sqrt(ReferenceN2o));

        return new ByGas<T>(forcingCo2, forcingCh4, forcingN2o);
    }

    /// <summary>Etminan et al. (2016), whose references are the baselines.</summary>
    public static ByGas<T> Etminan<T>(in ByGas<T> concentrations, in ByGas<T> baselines)
        where T : struct, IReal<T>
    {
        T excessCo2 = concentrations.Co2 - baselines.Co2;
        T meanCo2 = 0.5 * (concentrations.Co2 + baselines.Co2);
        T meanCh4 = 0.5 * (concentrations.Ch4 + baselines.Ch4);
        T meanN2o = 0.5 * (concentrations.N2o + baselines.N2o);

        T efficiencyCo2 = 5.36 - 2.4e-7 * excessCo2 * excessCo2 + 7.2e-4 * T.Abs(excessCo2) - 2.1e-4 * meanN2o;
        T forcingCo2 = efficiencyCo2 * T.Log(concentrations.Co2 / baselines.Co2);

        T efficiencyCh4 = 0.043 - 1.3e-6 * meanCh4 - 8.2e-6 * meanN2o;
        T forcingCh4 = efficiencyCh4 * (T.Sqrt(concentrations.Ch4) - T.Sqrt(baselines.Ch4));

        T efficiencyN2o = 0.117 - 8.0e-6 * meanCo2 + 4.2e-6 * meanN2o - 4.9e-6 * meanCh4;
        T forcingN2o = efficiencyN2o * (T.Sqrt(concentrations.N2o) - T.Sqrt(baselines.N2o));

        return new ByGas<T>(forcingCo2, forcingCh4, forcingN2o);
    }
}
