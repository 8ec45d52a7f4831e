using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>Functions that the runtime lacks, or lacks for vectors.</summary>
internal static class SpecialFunctions
{
    /// <summary>
    /// Below this the Taylor series of exp(x) − 1 is exact to rounding; above it subtraction loses at most 4 bits.
    /// </summary>
    public const double SmallExponent = 1.0 / 16;

    /// <summary>exp(x) − 1 for small x, as x + x²/2! + … + x⁹/9! by Horner's rule.</summary>
    /// <remarks>
    /// The runtime's ExpM1 merely subtracts 1, which spoils the response of a long-lived pool to a small pulse.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ExpM1Series<T>(T x)
        where T : struct, IReal<T>
    {
        T sum = T.MultiplyAdd(x, 1.0 / 362880, 1.0 / 40320);
        sum = T.MultiplyAdd(x, sum, 1.0 / 5040);
        sum = T.MultiplyAdd(x, sum, 1.0 / 720);
        sum = T.MultiplyAdd(x, sum, 1.0 / 120);
        sum = T.MultiplyAdd(x, sum, 1.0 / 24);
        sum = T.MultiplyAdd(x, sum, 1.0 / 6);
        sum = T.MultiplyAdd(x, sum, 0.5);
        return T.MultiplyAdd(x * x, sum, x);
    }

    /// <summary>The power lane by lane, for a vector in which some base has no logarithm.</summary>
    public static T PowByLane<T>(T x, T y)
        where T : struct, ILanes<T>
    {
        Span<double> powers = stackalloc double[T.Count];
        for (int lane = 0; lane < powers.Length; lane++)
        {
            // The same formula as the vector path, so that no lane depends on its neighbors.
            powers[lane] = x[lane] > 0 ? T.Exp(y * T.Log(x))[lane] : Math.Pow(x[lane], y[lane]);
        }

        return T.Load(powers);
    }

    /// <summary>The largest absolute value in any lane; NaN if any lane is NaN.</summary>
    public static double LargestMagnitude<T>(T x)
        where T : struct, ILanes<T>
    {
        double largest = 0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            largest = Math.Max(largest, Math.Abs(x[lane]));
        }

        return largest;
    }
}
