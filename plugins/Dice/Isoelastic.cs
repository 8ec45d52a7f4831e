namespace CouplingEngine.Plugins.Dice;

internal static class Isoelastic
{
    /// <summary>(c^(1−η) − 1)/(1 − η) from ln c, passing smoothly into ln c at η = 1.</summary>
    public static T Utility<T>(T logConsumption, T aversion)
        where T : struct, IReal<T>
    {
        T power = 1 - aversion,
            exponent = power * logConsumption;
        return T.Select(T.Abs(power) - 1e-9, T.ExpM1(exponent) / power, logConsumption * (1 + 0.5 * exponent));
    }
}
