using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>Where a least-squares search ended, and the residuals there.</summary>
internal sealed record LeastSquaresFit(double[] Point, LinearizedResiduals Residuals, bool Converged);

/// <summary>
/// Nonlinear least squares within bounds: Marquardt (1963) with the scaling of Moré (1978), on the parameters that no
/// bound holds. Math.NET's version transforms the bounds away, and so can neither start on one nor say that it ended on
/// one.
/// </summary>
internal static class LevenbergMarquardt
{
    /// <summary>The most steps that are tried, whether they are accepted or not.</summary>
    private const int MaxTrials = 1000;

    /// <summary>
    /// The search ends at a step that is this small relative to the point, both measured by their effect on the errors.
    /// </summary>
    private const double StepTolerance = 1e-10;

    private const double InitialDamping = 1e-3;
    private const double MinDamping = 1e-16;

    /// <summary>What the damping is divided by after a step that lowers the sum of squares.</summary>
    private const double DampingDecrease = 5;

    /// <summary>What the damping is multiplied by after any other step.</summary>
    private const double DampingIncrease = 4;

    public static LeastSquaresFit Minimize(
        Func<double[], LinearizedResiduals> residualsAt,
        double[] start,
        ParameterRange[] ranges
    )
    {
        double[] point = Clamp(start, ranges);
        LinearizedResiduals residuals = residualsAt(point);
        Vector<double> scale = residuals.ColumnNorms();
        double damping = InitialDamping;
        for (int trial = 0; trial < MaxTrials && residuals.IsFinite; trial++)
        {
            scale = scale.PointwiseMaximum(residuals.ColumnNorms());
            int[] free = FreeParameters(point, residuals, ranges);
            if (free.Length == 0)
            {
                return new LeastSquaresFit(point, residuals, Converged: true);
            }

            Vector<double> step = DampedStep(residuals, free, scale, damping);
            double[] trialPoint = Clamp(AsVector(point) + step, ranges);
            LinearizedResiduals trialResiduals = residualsAt(trialPoint);
            bool isLastStep = IsWithinTolerance(point, trialPoint, residuals, scale);
            if (trialResiduals.IsFinite && trialResiduals.SumOfSquares < residuals.SumOfSquares)
            {
                point = trialPoint;
                residuals = trialResiduals;
                damping = Math.Max(damping / DampingDecrease, MinDamping);
            }
            else
            {
                damping *= DampingIncrease;
            }

            if (isLastStep)
            {
                return new LeastSquaresFit(point, residuals, Converged: trialResiduals.IsFinite);
            }
        }

        return new LeastSquaresFit(point, residuals, Converged: false);
    }

    private static Vector<double> AsVector(double[] values) => Vector<double>.Build.Dense(values);

    private static double[] Clamp(IEnumerable<double> point, ParameterRange[] ranges) =>
        [.. point.Zip(ranges, (value, range) => range.Clamp(value))];

    /// <summary>The indices of the parameters that have a slope, and room to move down it.</summary>
    private static int[] FreeParameters(double[] point, LinearizedResiduals residuals, ParameterRange[] ranges)
    {
        Vector<double> gradient = residuals.Slopes.TransposeThisAndMultiply(residuals.Errors);
        List<int> free = [];
        for (int i = 0; i < point.Length; i++)
        {
            bool gainsByFalling = gradient[i] > 0 && point[i] > ranges[i].Lower;
            bool gainsByRising = gradient[i] < 0 && point[i] < ranges[i].Upper;
            if (gainsByFalling || gainsByRising)
            {
                free.Add(i);
            }
        }

        return [.. free];
    }

    /// <summary>
    /// The damping enters as further rows of the linear least-squares problem, since the normal equations would square
    /// its condition number.
    /// </summary>
    private static Vector<double> DampedStep(
        LinearizedResiduals residuals,
        int[] free,
        Vector<double> scale,
        double damping
    )
    {
        IEnumerable<Vector<double>> scaledColumns = free.Select(i => residuals.Slopes.Column(i) / scale[i]);
        Matrix<double> scaledSlopes = Matrix<double>.Build.DenseOfColumnVectors(scaledColumns);
        Matrix<double> dampingRows = Math.Sqrt(damping) * Matrix<double>.Build.DenseIdentity(free.Length);
        Vector<double> rightHandSide = AsVector([.. -residuals.Errors, .. new double[free.Length]]);
        Vector<double> scaledStep = scaledSlopes.Stack(dampingRows).QR().Solve(rightHandSide);

        Vector<double> step = Vector<double>.Build.Dense(scale.Count);
        for (int column = 0; column < free.Length; column++)
        {
            int parameter = free[column];
            step[parameter] = scaledStep[column] / scale[parameter];
        }

        return step;
    }

    private static bool IsWithinTolerance(
        double[] point,
        double[] trialPoint,
        LinearizedResiduals residuals,
        Vector<double> scale
    )
    {
        Vector<double> step = AsVector(trialPoint) - AsVector(point);
        double stepSize = step.PointwiseMultiply(scale).L2Norm();
        double pointSize = AsVector(point).PointwiseMultiply(scale).L2Norm();
        return stepSize <= StepTolerance * (pointSize + residuals.Errors.L2Norm());
    }
}
