namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// What no config changes, after Edwards and Marsh (2005). Units are SI, with temperature in °C and salinity in psu.
/// </summary>
internal static class Constants
{
    public const double Day = 86400;
    public const double Year = 365.25 * Day;
    public const double Sverdrup = 1e6;
    public const double ZeroCelsius = 273.15;
    public const int StepsPerYear = 100;
    public const double TimeStep = Year / StepsPerYear;

    public const double EarthRadius = 6.37e6;

    /// <summary>The Earth's angular velocity, in 1/s.</summary>
    public const double Rotation = 7.2921e-5;

    public const double Gravity = 9.81;
    public const double SolarConstant = 1368;
    public const double StefanBoltzmann = 5.67e-8;
    public const double SurfaceEmissivity = 0.94;
    public const double AirEmissivity = 0.85;

    // CO2 forces with Co2Forcing × ln(C / ReferenceCo2): 4.0 W/m² for a doubling.
    public const double Co2Forcing = 5.77;
    public const double ReferenceCo2 = 278;

    /// <summary>Links wind stress to wind speed.</summary>
    public const double DragCoefficient = 1.3e-3;

    // Latent heats, in J/kg.
    public const double Vaporization = 2.501e6;
    public const double Fusion = 3.34e5;
    public const double Sublimation = Vaporization + Fusion;

    /// <summary>In J/kg/K.</summary>
    public const double WaterHeatCapacity = 3981.1;

    public const double ReferenceSalinity = 34.9;

    /// <summary>
    /// The weight of the old velocity in each step's new one. Without this memory the ocean is unstable.
    /// </summary>
    public const double VelocityMemory = 0.9;

    /// <summary>The squared neutral slope at which isoneutral mixing starts to taper.</summary>
    public const double MaxSlopeSquared = 10 * (5000 / EarthRadius) * (5000 / EarthRadius);

    /// <summary>The upward density gradient below which water counts as stably layered, in kg/m⁴.</summary>
    public const double StableGradient = -1.9e-16;

    public const double IceDensity = 913;

    /// <summary>In W/m/K.</summary>
    public const double IceConductivity = 2.166;

    /// <summary>The least cell-mean thickness of ice, and the thickness of new ice.</summary>
    public const double ThinnestIce = 0.01;

    // The heat capacity and the time scale with which ice relaxes the water below it toward freezing.
    public const double BasalHeatCapacity = 4044;
    public const double BasalTime = 17.5 * Day;
}
