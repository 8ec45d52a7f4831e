using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>Pointwise properties of air and sea water, at the temperature t in °C and the salinity s in psu.</summary>
internal static class Thermodynamics
{
    /// <summary>∂ρ/∂S, in kg/m³/psu.</summary>
    public const double HalineContraction = 0.7968;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // The coefficients of the powers of temperature in the density.
    private const double Linear = -0.0559;
    private const double Quadratic = -0.0063;
    private const double Cubic = 3.7315e-5;

    /// <summary>The density of sea water, less a constant, in kg/m³ (Winton and Sarachik 1993).</summary>
    [MethodImpl(Inline)]
    public static T Density<T>(T t, T s)
        where T : unmanaged, ILanes<T> =>
        HalineContraction * (s - ReferenceSalinity) + t * (Linear + t * (Quadratic + t * Cubic));

    /// <summary>The same for one cell, and equal to the last bit.</summary>
    [MethodImpl(Inline)]
    public static double Density(double t, double s) =>
        HalineContraction * (s - ReferenceSalinity) + t * (Linear + t * (Quadratic + t * Cubic));

    /// <summary>∂ρ/∂T, in kg/m³/K.</summary>
    [MethodImpl(Inline)]
    public static T ThermalExpansion<T>(T t)
        where T : unmanaged, ILanes<T> => Linear + t * (2 * Quadratic + t * (3 * Cubic));

    [MethodImpl(Inline)]
    public static T FreezingPoint<T>(T s)
        where T : unmanaged, ILanes<T> => s * (-0.0575 + 0.0017 * T.Sqrt(s) - 0.0002 * s);

    /// <summary>Specific humidity, in kg/kg (Bolton 1980).</summary>
    [MethodImpl(Inline)]
    public static T SaturationOverWater<T>(T t)
        where T : unmanaged, ILanes<T> => 0.0038 * T.Exp(17.67 * t / (t + 243.5));

    [MethodImpl(Inline)]
    public static T SaturationOverIce<T>(T t)
        where T : unmanaged, ILanes<T> => 0.0038 * T.Exp(21.87 * t / (t + 265.5));

    /// <summary>The relative growth of <see cref="SaturationOverIce"/>, in 1/K.</summary>
    [MethodImpl(Inline)]
    public static T SaturationGrowthOverIce<T>(T t)
        where T : unmanaged, ILanes<T> => 21.87 * 265.5 / ((t + 265.5) * (t + 265.5));

    /// <summary>The long-wave loss to space at the reference CO2, in W/m² (Thompson and Warren 1982).</summary>
    [MethodImpl(Inline)]
    public static T OutgoingLongWave<T>(T t, T relativeHumidity)
        where T : unmanaged, ILanes<T>
    {
        T dry = 243.414 + t * (2.60065 + t * (4.40272e-3 + t * -2.05237e-5));
        T linear = -34.7968 + t * (-1.62064 + t * (-2.26092e-2 + t * -9.67e-5));
        T quadratic = 10.2790 + t * (0.634856 + t * (1.12265e-2 + t * 5.62925e-5));
        return dry + relativeHumidity * (linear + relativeHumidity * quadratic);
    }

    /// <summary>In W/m².</summary>
    [MethodImpl(Inline)]
    public static T BlackBody<T>(T t)
        where T : unmanaged, ILanes<T>
    {
        T kelvin = t + ZeroCelsius;
        T squared = kelvin * kelvin;
        return StefanBoltzmann * squared * squared;
    }
}
