namespace CouplingEngine.Plugins.Rice;

/// <summary>How a region values consumption, now and later.</summary>
internal sealed class Preferences : Part
{
    /// <summary>Where η is this close to 1, utility is logarithmic.</summary>
    private const double LogarithmicTolerance = 1e-6;

    public Parameter TimePreference { get; } =
        new("time_preference", "1/yr", "The pure rate of time preference.") { Min = 0, Max = 0.2 };

    public Parameter InequalityAversion { get; } =
        new("inequality_aversion", "1", "The elasticity of the marginal utility of consumption.") { Min = 0, Max = 10 };

    /// <summary>c^(1−η)/(1 − η) + 1, or ln c if η = 1.</summary>
    public T Utility<T>(Step<T> step, T consumptionPerHead)
        where T : struct, IReal<T>
    {
        T power = 1 - step[InequalityAversion];
        T utility = T.Pow(consumptionPerHead, power) / power + 1;

        // The logarithm is a costly part of a run, so it is taken only if some member of an ensemble needs it.
        T isLogarithmic = T.Select(T.Abs(power) - LogarithmicTolerance, ifPositive: 0, otherwise: 1);
        return T.Magnitude(isLogarithmic) > 0 ? T.Select(isLogarithmic, T.Log(consumptionPerHead), utility) : utility;
    }

    /// <summary>How much more utility counts if it comes one step earlier, (1 + ρ)^h.</summary>
    public T ImpatienceFactor<T>(Step<T> step)
        where T : struct, IReal<T> => T.Pow(1 + step[TimePreference], step.Years);
}
