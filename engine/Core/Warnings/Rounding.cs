namespace CouplingEngine.Core.Warnings;

/// <summary>Compares numbers that may differ by rounding alone.</summary>
internal static class Rounding
{
    /// <summary>Relative for large numbers, and absolute for small ones.</summary>
    private const double Tolerance = 1e-9;

    public static bool AreEqual(double reference, double value) =>
        Math.Abs(reference - value) <= Tolerance * (1 + Math.Abs(reference));
}
