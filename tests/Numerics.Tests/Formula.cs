using System.Numerics;

namespace CouplingEngine.Numerics.Tests;

/// <summary>
/// A real function written on complex numbers, so that a complex step gives its exact gradient (Squire and Trapp 1998).
/// </summary>
internal delegate Complex Formula(Complex[] x);

internal static class Formulas
{
    private const double Step = 1e-30;

    public static double At(this Formula formula, double[] point) =>
        formula([.. point.Select(x => new Complex(x, 0))]).Real;

    public static double[] Gradient(this Formula formula, double[] point)
    {
        Complex[] SteppedAlong(int axis) => [.. point.Select((x, k) => new Complex(x, k == axis ? Step : 0))];

        return [.. point.Select((_, axis) => formula(SteppedAlong(axis)).Imaginary / Step)];
    }

    public static Complex Max(params IEnumerable<Complex> terms) => terms.MaxBy(term => term.Real);

    public static Complex Abs(Complex x) => x.Real < 0 ? -x : x;

    public static Complex Square(Complex x) => x * x;

    public static Complex Sum(int count, Func<int, Complex> term) =>
        Enumerable.Range(0, count).Aggregate(Complex.Zero, (sum, i) => sum + term(i));
}
