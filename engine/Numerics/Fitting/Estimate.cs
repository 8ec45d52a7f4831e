using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>What an <see cref="Estimator"/> found: the values, how precise they are, and the errors left.</summary>
/// <param name="Point">The parameters, then each equation's constant, then each equation's AR(1) coefficient.</param>
/// <param name="Innovations">
/// By equation and run, the errors that remain after the constant and the AR(1) term. Their slopes are zero for what
/// was not estimated.
/// </param>
internal sealed record Estimate(double[] Point, LinearizedResiduals[][] Innovations, bool Converged)
{
    /// <summary>
    /// A combination of parameters has no measurable effect if its effect is below this share of what each parameter
    /// has alone.
    /// </summary>
    private const double MinSingularValue = 1e-6;

    /// <summary>A parameter takes part in a combination of unit length if its component is larger than this.</summary>
    private const double MinComponent = 1e-3;

    /// <summary>NaN for what is fixed or rests on a bound.</summary>
    public double[] StandardErrors { get; private init; } = [.. Point.Select(_ => double.NaN)];

    /// <summary>
    /// The indices into <see cref="Point"/> of the values that can move, alone or together, without changing the
    /// errors.
    /// </summary>
    public int[] Unidentified { get; private init; } = [];

    /// <summary>Gaussian and up to a constant, with each equation's variance at its most likely value.</summary>
    public double LogLikelihood => Innovations.Select(LinearizedResiduals.Stack).Sum(LogLikelihoodOf);

    /// <summary>
    /// Adds the standard errors from the covariance <c>variance × (JᵀJ)⁻¹</c> or, where that does not exist, the
    /// parameters that are not identified.
    /// </summary>
    /// <param name="jacobian">J, the slopes of the weighted errors.</param>
    /// <param name="estimated">The indices of the values that are neither fixed nor held by a bound.</param>
    internal Estimate WithStandardErrors(Matrix<double> jacobian, int[] estimated, double variance)
    {
        if (estimated.Length == 0 || !double.IsFinite(jacobian.ColumnSums().Sum()))
        {
            return this;
        }

        double[] norms = [.. estimated.Select(index => Math.Max(jacobian.Column(index).L2Norm(), double.Epsilon))];
        Svd<double> svd = NormalizedColumns(jacobian, estimated, norms).QR().R.Svd();

        int[] flatDirections = [.. Enumerable.Range(0, estimated.Length).Where(k => svd.S[k] < MinSingularValue)];
        if (flatDirections.Length > 0)
        {
            int[] unidentified = [.. estimated.Where((_, column) => TakesPartInFlatDirection(column))];
            return this with { Unidentified = unidentified };
        }

        double[] errors = [.. StandardErrors];
        for (int column = 0; column < estimated.Length; column++)
        {
            double normalizedError = svd.VT.Column(column).PointwiseDivide(svd.S).L2Norm();
            errors[estimated[column]] = Math.Sqrt(variance) * normalizedError / norms[column];
        }

        return this with
        {
            StandardErrors = errors,
        };

        bool TakesPartInFlatDirection(int column) =>
            flatDirections.Any(direction => Math.Abs(svd.VT[direction, column]) > MinComponent);
    }

    private static double LogLikelihoodOf(LinearizedResiduals equation)
    {
        double variance = equation.SumOfSquares / equation.Count;
        return -equation.Count / 2.0 * Math.Log(variance);
    }

    /// <summary>
    /// Some columns, each divided by its norm. Rows of zeros are added, since a QR factorization needs at least as many
    /// rows as columns.
    /// </summary>
    private static Matrix<double> NormalizedColumns(Matrix<double> jacobian, int[] columns, double[] norms)
    {
        Matrix<double> normalized = Matrix<double>.Build.Dense(jacobian.RowCount + columns.Length, columns.Length);
        for (int column = 0; column < columns.Length; column++)
        {
            for (int row = 0; row < jacobian.RowCount; row++)
            {
                normalized[row, column] = jacobian[row, columns[column]] / norms[column];
            }
        }

        return normalized;
    }
}
