namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>What drives the climate at one instant.</summary>
/// <param name="Co2">In ppm.</param>
/// <param name="OtherForcing">In W/m².</param>
internal readonly record struct Drivers(double Co2, double OtherForcing = 0)
{
    /// <summary>In W/m².</summary>
    public double Forcing => Constants.Co2Forcing * Math.Log(Co2 / Constants.ReferenceCo2) + OtherForcing;

    public static Drivers Between(Drivers start, Drivers end, double share) =>
        new(
            start.Co2 + share * (end.Co2 - start.Co2),
            start.OtherForcing + share * (end.OtherForcing - start.OtherForcing)
        );
}
