namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>The sunlight that today's orbit brings to the top of the atmosphere. Angles are in radians.</summary>
internal static class Orbit
{
    /// <summary>The eccentricity.</summary>
    private const double E = 0.0167;

    private const double SineOfObliquity = 0.397789;

    /// <summary>The true anomaly at the spring equinox.</summary>
    private const double Equinox = 1.352631;

    private const int SamplesPerYear = 100;

    /// <summary>The annual mean in row j, in W/m².</summary>
    public static double AnnualInsolation(int j) =>
        Enumerable.Range(1, SamplesPerYear).Average(time => DailyInsolation(j, 2 * Math.PI * time / SamplesPerYear));

    private static double DailyInsolation(int j, double meanAnomaly)
    {
        double anomaly = TrueAnomaly(meanAnomaly);
        double declination = Math.Asin(SineOfObliquity * Math.Sin(anomaly - Equinox));

        // The hour angle of sunset, which is 0 in the polar night and π in the polar day.
        double cosineOfSunset = -Mesh.Sine(j) / Mesh.Cosine(j) * Math.Tan(declination);
        double halfDay = Math.Acos(Math.Clamp(cosineOfSunset, -1, 1));

        // The cosine of the sun's zenith angle, integrated from noon to sunset.
        double steadyPart = halfDay * Mesh.Sine(j) * Math.Sin(declination);
        double dailyPart = Mesh.Cosine(j) * Math.Cos(declination) * Math.Sin(halfDay);

        double inverseDistance = (1 + E * E / 2) * (1 + E * Math.Cos(anomaly)) / (1 - E * E);
        return Constants.SolarConstant / Math.PI * inverseDistance * inverseDistance * (steadyPart + dailyPart);
    }

    /// <summary>The equation of the center, to the third power of the eccentricity.</summary>
    private static double TrueAnomaly(double meanAnomaly)
    {
        double first = (2 * E - E * E * E / 4) * Math.Sin(meanAnomaly);
        double second = 1.25 * E * E * Math.Sin(2 * meanAnomaly);
        double third = 13.0 / 12 * E * E * E * Math.Sin(3 * meanAnomaly);
        return meanAnomaly + first + second + third;
    }
}
