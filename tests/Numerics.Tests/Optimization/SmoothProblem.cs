using System.Numerics;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.Optimization;

/// <summary>
/// Problems from Hock and Schittkowski (1981), by their numbers, with the published starts and minima. An equality is
/// two inequalities.
/// </summary>
internal sealed record SmoothProblem(Formula Objective, Formula[] Constraints, double[] Start, double Minimum)
{
    private const double Free = double.PositiveInfinity;

    public static Dictionary<int, SmoothProblem> Catalog { get; } =
        new()
        {
            [1] = new(Rosenbrock, [], [-2, 1], 0) { Lower = [-Free, -1.5] },
            [3] = new(x => x[1] + 1e-5 * Square(x[1] - x[0]), [], [10, 1], 0) { Lower = [-Free, 0] },
            [4] = new(x => Cube(x[0] + 1) / 3 + x[1], [], [1.125, 0.125], 8.0 / 3) { Lower = [1, 0] },
            [5] = new(
                x => Complex.Sin(x[0] + x[1]) + Square(x[0] - x[1]) - 1.5 * x[0] + 2.5 * x[1] + 1,
                [],
                [0, 0],
                -Math.Sqrt(3) / 2 - Math.PI / 3
            )
            {
                Lower = [-1.5, -3],
                Upper = [4, 3],
            },
            [6] = new(x => Square(1 - x[0]), Equality(x => 10 * (x[1] - x[0] * x[0])), [-1.2, 1], 0),
            [10] = new(x => x[0] - x[1], [x => 3 * x[0] * x[0] - 2 * x[0] * x[1] + x[1] * x[1] - 1], [-10, 10], -1),
            [11] = new(x => Square(x[0] - 5) + x[1] * x[1] - 25, [x => x[0] * x[0] - x[1]], [4.9, 0.1], -8.498464223),
            [12] = new(
                x => x[0] * x[0] / 2 + x[1] * x[1] - x[0] * x[1] - 7 * x[0] - 7 * x[1],
                [x => 4 * x[0] * x[0] + x[1] * x[1] - 25],
                [0, 0],
                -30
            ),
            [15] = new(Rosenbrock, [x => 1 - x[0] * x[1], x => -x[0] - x[1] * x[1]], [-2, 1], 306.5)
            {
                Upper = [0.5, Free],
            },
            [18] = new(
                x => 0.01 * x[0] * x[0] + x[1] * x[1],
                [x => 25 - x[0] * x[1], x => 25 - x[0] * x[0] - x[1] * x[1]],
                [2, 2],
                5
            )
            {
                Lower = [2, 0],
                Upper = [50, 50],
            },
            [19] = new(
                x => Cube(x[0] - 10) + Cube(x[1] - 20),
                [x => 100 - Square(x[0] - 5) - Square(x[1] - 5), x => Square(x[1] - 5) + Square(x[0] - 6) - 82.81],
                [20.1, 5.84],
                -6961.81381
            )
            {
                Lower = [13, 0],
                Upper = [100, 100],
            },
            [21] = new(x => 0.01 * x[0] * x[0] + x[1] * x[1] - 100, [x => 10 - 10 * x[0] + x[1]], [-1, -1], -99.96)
            {
                Lower = [2, -50],
                Upper = [50, 50],
            },
            [22] = new(
                x => Square(x[0] - 2) + Square(x[1] - 1),
                [x => x[0] + x[1] - 2, x => x[0] * x[0] - x[1]],
                [2, 2],
                1
            ),
            [29] = new(
                x => -x[0] * x[1] * x[2],
                [x => x[0] * x[0] + 2 * x[1] * x[1] + 4 * x[2] * x[2] - 48],
                [1, 1, 1],
                -16 * Math.Sqrt(2)
            ),
            [34] = new(
                x => -x[0],
                [x => Complex.Exp(x[0]) - x[1], x => Complex.Exp(x[1]) - x[2]],
                [0, 1.05, 2.9],
                -Math.Log(Math.Log(10))
            )
            {
                Lower = [0, 0, 0],
                Upper = [100, 100, 10],
            },
            [35] = new(
                x =>
                    9
                    - 8 * x[0]
                    - 6 * x[1]
                    - 4 * x[2]
                    + 2 * x[0] * x[0]
                    + 2 * x[1] * x[1]
                    + x[2] * x[2]
                    + 2 * x[0] * x[1]
                    + 2 * x[0] * x[2],
                [x => x[0] + x[1] + 2 * x[2] - 3],
                [0.5, 0.5, 0.5],
                1.0 / 9
            )
            {
                Lower = [0, 0, 0],
            },
            [36] = new(x => -x[0] * x[1] * x[2], [x => x[0] + 2 * x[1] + 2 * x[2] - 72], [10, 10, 10], -3300)
            {
                Lower = [0, 0, 0],
                Upper = [20, 11, 42],
            },
            [38] = new(Wood, [], [-3, -1, -3, -1], 0) { Lower = [-10, -10, -10, -10], Upper = [10, 10, 10, 10] },
            [43] = new(RosenSuzuki.Objective, RosenSuzuki.Limits, [0, 0, 0, 0], -44),
            [64] = new(
                x => 5 * x[0] + 50000 / x[0] + 20 * x[1] + 72000 / x[1] + 10 * x[2] + 144000 / x[2],
                [x => 4 / x[0] + 32 / x[1] + 120 / x[2] - 1],
                [1, 1, 1],
                6299.842428
            )
            {
                Lower = [1e-5, 1e-5, 1e-5],
            },
            [65] = new(
                x => Square(x[0] - x[1]) + Square(x[0] + x[1] - 10) / 9 + Square(x[2] - 5),
                [x => Sum(3, i => x[i] * x[i]) - 48],
                [-5, 5, 0],
                0.9535288567
            )
            {
                Lower = [-4.5, -4.5, -5],
                Upper = [4.5, 4.5, 5],
            },
            [71] = new(
                x => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
                [x => 25 - x[0] * x[1] * x[2] * x[3], .. Equality(x => Sum(4, i => x[i] * x[i]) - 40)],
                [1, 5, 5, 1],
                17.0140173
            )
            {
                Lower = [1, 1, 1, 1],
                Upper = [5, 5, 5, 5],
            },
            [100] = new(
                x =>
                    Square(x[0] - 10)
                    + 5 * Square(x[1] - 12)
                    + Square(x[2] * x[2])
                    + 3 * Square(x[3] - 11)
                    + 10 * Square(Cube(x[4]))
                    + 7 * x[5] * x[5]
                    + Square(x[6] * x[6])
                    - 4 * x[5] * x[6]
                    - 10 * x[5]
                    - 8 * x[6],
                [
                    x => 2 * x[0] * x[0] + 3 * Square(x[1] * x[1]) + x[2] + 4 * x[3] * x[3] + 5 * x[4] - 127,
                    x => 7 * x[0] + 3 * x[1] + 10 * x[2] * x[2] + x[3] - x[4] - 282,
                    x => 23 * x[0] + x[1] * x[1] + 6 * x[5] * x[5] - 8 * x[6] - 196,
                    x => 4 * x[0] * x[0] + x[1] * x[1] - 3 * x[0] * x[1] + 2 * x[2] * x[2] + 5 * x[5] - 11 * x[6],
                ],
                [1, 2, 0, 4, 0, 1, 1],
                680.6300573
            ),
            // The book's 7049.330923 is not quite the minimum; this value is from Liang et al. (2006), problem g10.
            [106] = new(
                x => x[0] + x[1] + x[2],
                [
                    x => 0.0025 * (x[3] + x[5]) - 1,
                    x => 0.0025 * (x[4] + x[6] - x[3]) - 1,
                    x => 0.01 * (x[7] - x[4]) - 1,
                    x => 833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83333.333,
                    x => 1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
                    x => 1250000 - 2500 * x[4] + x[2] * (x[4] - x[7]),
                ],
                [5000, 5000, 5000, 200, 350, 150, 225, 425],
                7049.24802
            )
            {
                Lower = [100, 1000, 1000, 10, 10, 10, 10, 10],
                Upper = [10000, 10000, 10000, 1000, 1000, 1000, 1000, 1000],
            },
        };

    public double[] Lower { get; init; } = [.. Start.Select(_ => -Free)];

    public double[] Upper { get; init; } = [.. Start.Select(_ => Free)];

    public FormulaProgram ToProgram(double? differenceStep = null) =>
        new(Objective, Constraints, Lower, Upper) { DifferenceStep = differenceStep };

    private static Formula[] Equality(Formula formula) => [formula, x => -formula(x)];

    private static Complex Cube(Complex x) => x * x * x;

    private static Complex Rosenbrock(Complex[] x) => 100 * Square(x[1] - x[0] * x[0]) + Square(1 - x[0]);

    private static Complex Wood(Complex[] x) =>
        Rosenbrock(x)
        + 90 * Square(x[3] - x[2] * x[2])
        + Square(1 - x[2])
        + 10.1 * (Square(x[1] - 1) + Square(x[3] - 1))
        + 19.8 * (x[1] - 1) * (x[3] - 1);
}
