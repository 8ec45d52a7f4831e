namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>What no config changes, after Edwards and Marsh (2005). Units are SI, with temperature in °C and salinity in psu.</summary>
internal static class Constants
{
    public const double Day = 86400,
        Year = 365.25 * Day,
        Sverdrup = 1e6,
        ZeroCelsius = 273.15;
    public const int StepsPerYear = 100;
    public const double TimeStep = Year / StepsPerYear;

    public const double EarthRadius = 6.37e6,
        Rotation = 7.2921e-5,
        Gravity = 9.81;
    public const double SolarConstant = 1368,
        StefanBoltzmann = 5.67e-8,
        SurfaceEmissivity = 0.94,
        AirEmissivity = 0.85;

    /// <summary>CO2 forces with <c>Co2Forcing × ln(C / ReferenceCo2)</c>: 4.0 W/m² for a doubling.</summary>
    public const double Co2Forcing = 5.77,
        ReferenceCo2 = 278;

    /// <summary>Links wind stress to wind speed.</summary>
    public const double DragCoefficient = 1.3e-3;

    public const double Vaporization = 2.501e6,
        Fusion = 3.34e5,
        Sublimation = Vaporization + Fusion;
    public const double WaterHeatCapacity = 3981.1,
        ReferenceSalinity = 34.9;

    /// <summary>The weight of the old velocity in each step's new one. Without this memory the ocean is unstable.</summary>
    public const double VelocityMemory = 0.9;

    /// <summary>The squared neutral slope at which isoneutral mixing starts to taper.</summary>
    public const double MaxSlopeSquared = 10 * (5000 / EarthRadius) * (5000 / EarthRadius);

    /// <summary>The upward density gradient below which water counts as stably layered, in kg/m⁴.</summary>
    public const double StableGradient = -1.9e-16;

    public const double IceDensity = 913,
        IceConductivity = 2.166;

    /// <summary>The least cell-mean thickness of ice, and the thickness of new ice.</summary>
    public const double ThinnestIce = 0.01;

    /// <summary>The heat capacity and the time scale with which ice relaxes the water below it toward freezing.</summary>
    public const double BasalHeatCapacity = 4044,
        BasalTime = 17.5 * Day;
}
