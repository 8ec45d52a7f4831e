using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>
/// Nonlinear least squares within bounds: Marquardt (1963) with the scaling of Moré (1978), on the parameters that no bound holds.
/// Math.NET's version maps the bounds away, and so can neither start on one nor say that it ended on one.
/// </summary>
internal static class LevenbergMarquardt
{
    private const int MostTrials = 1000;

    /// <summary>The search ends at a step this small beside the point, both in units of their effect on the errors.</summary>
    private const double Tolerance = 1e-10;

    public static (double[] Point, LinearizedResiduals Misfit, bool Converged) Minimize(
        Func<double[], LinearizedResiduals> misfitAt,
        double[] start,
        (double Lower, double Upper)[] bounds
    )
    {
        double[] point = Within(bounds, start);
        LinearizedResiduals here = misfitAt(point);
        Vector<double> scale = here.Slopes.ColumnNorms(2);
        double damping = 1e-3;
        for (int trial = 0; trial < MostTrials && IsFinite(here); trial++)
        {
            scale = scale.PointwiseMaximum(here.Slopes.ColumnNorms(2));
            Vector<double> at = Vector<double>.Build.Dense(point),
                ascent = here.Slopes.TransposeThisAndMultiply(here.Errors);
            int[] free =
            [
                .. Enumerable
                    .Range(0, point.Length)
                    .Where(i =>
                        ascent[i] > 0 ? point[i] > bounds[i].Lower : ascent[i] < 0 && point[i] < bounds[i].Upper
                    ),
            ];
            if (free.Length == 0)
            {
                return (point, here, true);
            }

            double[] next = Within(bounds, at + Step(here, free, scale, damping));
            LinearizedResiduals there = misfitAt(next);
            bool settled =
                (Vector<double>.Build.Dense(next) - at).PointwiseMultiply(scale).L2Norm()
                <= Tolerance * (at.PointwiseMultiply(scale).L2Norm() + here.Errors.L2Norm());
            (point, here, damping) =
                IsFinite(there) && there.SumOfSquares < here.SumOfSquares
                    ? (next, there, Math.Max(damping / 5, 1e-16))
                    : (point, here, damping * 4);
            if (settled)
            {
                return (point, here, IsFinite(there));
            }
        }

        return (point, here, false);
    }

    private static bool IsFinite(LinearizedResiduals misfit) =>
        double.IsFinite(misfit.SumOfSquares + misfit.Slopes.ColumnSums().Sum());

    private static double[] Within((double Lower, double Upper)[] bounds, IEnumerable<double> point) =>
        [.. point.Zip(bounds, (value, range) => Math.Clamp(value, range.Lower, range.Upper))];

    /// <summary>The damping goes in as further rows, since the normal equations would square the condition number.</summary>
    private static Vector<double> Step(LinearizedResiduals here, int[] free, Vector<double> scale, double damping)
    {
        Matrix<double> slopes = Matrix<double>.Build.DenseOfColumnVectors(
            free.Select(i => here.Slopes.Column(i) / scale[i])
        );
        Vector<double> scaled = slopes
            .Stack(Math.Sqrt(damping) * Matrix<double>.Build.DenseIdentity(free.Length))
            .QR()
            .Solve(Vector<double>.Build.Dense([.. -here.Errors, .. new double[free.Length]]));
        return Vector<double>.Build.DenseOfIndexed(
            scale.Count,
            free.Select((i, place) => (i, scaled[place] / scale[i]))
        );
    }
}
