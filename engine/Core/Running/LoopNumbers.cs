using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>Measures of a loop's values. Ensemble members may disagree, so a test gives each of them 1 or 0.</summary>
internal static class LoopNumbers
{
    /// <summary>Values below this are measured against it, since zero has no relative error.</summary>
    private const double LeastSize = 1e-3;

    /// <summary>The value without its slopes, so that arithmetic on it is not recorded.</summary>
    public static T Constant<T>(T value)
        where T : struct, IReal<T> => typeof(T) == typeof(Taped) ? ((Taped)(object)value).Value : value;

    public static T SizeOf<T>(T value)
        where T : struct, IReal<T> => T.Abs(Constant(value)) + LeastSize;

    /// <summary>0 also where either is NaN.</summary>
    public static T IsBelow<T>(T value, T limit)
        where T : struct, IReal<T> => T.Select(limit - value, 1.0, 0.0);

    public static T IsFinite<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T sum = 0;
        foreach (T value in values)
        {
            sum += T.Abs(Constant(value));
        }

        return IsBelow(sum, double.MaxValue);
    }
}
