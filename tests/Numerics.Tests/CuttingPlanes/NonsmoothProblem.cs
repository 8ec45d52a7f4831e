using System.Numerics;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

/// <summary>
/// Convex test problems, most from Lukšan and Vlček (2000), each with its minimum and the queries it may take.
/// </summary>
internal sealed record NonsmoothProblem(
    Formula Objective,
    double[] Start,
    double Minimum,
    int Allowance,
    double Radius = 10
)
{
    private static readonly double[] Alternating = [.. Enumerable.Range(1, 20).Select(i => i <= 10 ? i : -(double)i)];

    private static readonly double[][,] Quadratics = [.. Enumerable.Range(1, 5).Select(MaxquadMatrix)];

    public static Dictionary<string, NonsmoothProblem> Catalog { get; } =
        new()
        {
            ["CB2"] = new(
                x =>
                    Max(
                        x[0] * x[0] + Square(x[1] * x[1]),
                        Square(2 - x[0]) + Square(2 - x[1]),
                        2 * Complex.Exp(x[1] - x[0])
                    ),
                [1, -0.1],
                1.9522245,
                31
            ),
            ["DEM"] = new(
                x => Max(5 * x[0] + x[1], -5 * x[0] + x[1], x[0] * x[0] + x[1] * x[1] + 4 * x[1]),
                [1, 1],
                -3,
                16
            ),
            ["LQ"] = new(
                x => Max(-x[0] - x[1], -x[0] - x[1] + x[0] * x[0] + x[1] * x[1] - 1),
                [-0.5, -0.5],
                -Math.Sqrt(2),
                21
            ),
            ["Mifflin1"] = new(x => -x[0] + 20 * Max(x[0] * x[0] + x[1] * x[1] - 1, 0), [0.8, 0.6], -1, 30),
            ["Rosen-Suzuki"] = new(
                x => RosenSuzuki.Objective(x) + 10 * Max([0, .. RosenSuzuki.Limits.Select(limit => limit(x))]),
                [0, 0, 0, 0],
                -44,
                57
            ),
            ["MAXQUAD"] = new(Maxquad, [.. Enumerable.Repeat(1.0, 10)], -0.84140833, 229),
            ["Maxq"] = new(x => Max(x.Select(Square)), Alternating, 0, 331, Radius: 30),
            ["Maxl"] = new(x => Max(x.Select(Abs)), Alternating, 0, 67, Radius: 30),
            ["MXHILB"] = new(
                x => Max(x.Select((_, i) => Abs(Sum(50, j => x[j] / (i + j + 1))))),
                [.. Enumerable.Repeat(1.0, 50)],
                0,
                28
            ),
            ["Constrained Rosen-Suzuki"] = new(RosenSuzuki.Objective, [3, 3, 3, 3], -44, 61)
            {
                Limits = RosenSuzuki.Limits,
            },
            ["Budget"] = new(x => -Sum(4, i => (i + 1) * Complex.Log(x[i])), [5, 5, 5, 5], -Math.Log(4 * 27 * 256), 43)
            {
                Limits = [x => Sum(4, i => x[i]) - 10],
                Lower = [0.01, 0.01, 0.01, 0.01],
                Upper = [10, 10, 10, 10],
            },
        };

    public Formula[] Limits { get; init; } = [];

    public double[] Lower { get; init; } = [.. Start.Select(x => x - Radius)];

    public double[] Upper { get; init; } = [.. Start.Select(x => x + Radius)];

    private static Complex Maxquad(Complex[] x) => Max(Quadratics.Select((a, k) => MaxquadPiece(a, k + 1, x)));

    /// <summary>The k-th quadratic, x'Ax − b'x.</summary>
    private static Complex MaxquadPiece(double[,] a, int k, Complex[] x)
    {
        double B(int i) => Math.Exp((i + 1.0) / k) * Math.Sin((i + 1) * k);
        Complex Ax(int i) => Sum(10, j => a[i, j] * x[j]);

        return Sum(10, i => x[i] * (Ax(i) - B(i)));
    }

    private static double[,] MaxquadMatrix(int k)
    {
        double[,] a = new double[10, 10];
        for (int i = 1; i <= 10; i++)
        {
            a[i - 1, i - 1] = i / 10.0 * Math.Abs(Math.Sin(k));
            foreach (int j in Enumerable.Range(1, 10).Where(j => j != i))
            {
                double ratio = (double)Math.Min(i, j) / Math.Max(i, j);
                a[i - 1, j - 1] = Math.Exp(ratio) * Math.Cos(i * j) * Math.Sin(k);
                a[i - 1, i - 1] += Math.Abs(a[i - 1, j - 1]);
            }
        }

        return a;
    }
}
