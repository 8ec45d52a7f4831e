using System.Numerics;
using System.Runtime.CompilerServices;

namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The optimizer's vector arithmetic, built on two SIMD kernels. Loading and compiling a library's would take longer
/// than a whole solve.
/// </summary>
internal static class Vectors
{
    /// <summary>The dot product over the length of <paramref name="left"/>; the other vector may be longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> sumsByLane = default;
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sumsByLane += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        }

        double sum = Vector.Sum(sumsByLane);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Adds factor × term to <paramref name="sum"/>, in place; the term may be longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> term)
    {
        int i = 0;
        for (; i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> updated = new Vector<double>(sum[i..]) + factor * new Vector<double>(term[i..]);
            updated.CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * term[i];
        }
    }

    /// <summary>Subtracts a term from <paramref name="vector"/>, in place.</summary>
    public static void Subtract(Span<double> vector, ReadOnlySpan<double> term) => AddScaled(vector, factor: -1, term);

    /// <summary>A new array with point + share × step.</summary>
    public static double[] Along(double[] point, double share, double[] step)
    {
        double[] moved = (double[])point.Clone();
        AddScaled(moved, share, step);
        return moved;
    }

    /// <summary>A new array with left − right.</summary>
    public static double[] Difference(double[] left, double[] right) => Along(left, share: -1, right);
}
