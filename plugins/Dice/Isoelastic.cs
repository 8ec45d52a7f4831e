namespace CouplingEngine.Plugins.Dice;

/// <summary>The utility of consumption c whose marginal utility has the constant elasticity η.</summary>
internal static class Isoelastic
{
    /// <summary>Where η is this close to 1, a series replaces the quotient, which tends to 0/0.</summary>
    private const double LogarithmicTolerance = 1e-9;

    /// <summary>(c^(1−η) − 1)/(1 − η) from ln c, passing smoothly into ln c at η = 1.</summary>
    public static T Utility<T>(T logConsumption, T aversion)
        where T : struct, IReal<T>
    {
        T power = 1 - aversion;
        T exponent = power * logConsumption;

        T distanceFromLogarithmic = T.Abs(power) - LogarithmicTolerance;
        T quotient = T.ExpM1(exponent) / power;
        T series = logConsumption * (1 + 0.5 * exponent);
        return T.Select(distanceFromLogarithmic, ifPositive: quotient, otherwise: series);
    }
}
