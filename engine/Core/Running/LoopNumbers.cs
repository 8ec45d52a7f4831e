using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// Measures and tests of a loop's values. Lanes may disagree, so a test gives each lane 1 for true or 0 for false.
/// </summary>
internal static class LoopNumbers
{
    /// <summary>Values below this are measured against it, since zero has no relative error.</summary>
    private const double MinScale = 1e-3;

    /// <summary>The value as a constant, so that arithmetic on it is not recorded on the tape.</summary>
    public static T WithoutSlopes<T>(T value)
        where T : struct, IReal<T>
    {
        // The JIT compiler resolves the test for each number type, and removes the boxing.
        return typeof(T) == typeof(Taped) ? ((Taped)(object)value).Value : value;
    }

    /// <summary>The size against which a change of the value is measured.</summary>
    public static T ScaleOf<T>(T value)
        where T : struct, IReal<T> => T.Abs(WithoutSlopes(value)) + MinScale;

    /// <summary>1 where the value is below the threshold; 0 where it is not, or where either is NaN.</summary>
    public static T IsBelow<T>(T value, T threshold)
        where T : struct, IReal<T> => T.Select(threshold - value, 1.0, 0.0);

    /// <summary>1 where all the values are finite, and 0 elsewhere.</summary>
    public static T AreFinite<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T sum = 0;
        foreach (T value in values)
        {
            sum += T.Abs(WithoutSlopes(value));
        }

        return IsBelow(sum, double.MaxValue);
    }
}
