using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <param name="Point">The parameters, then each equation's constant, then each equation's AR(1) coefficient.</param>
/// <param name="Innovations">By equation and run, the errors that remain after the constant and the AR(1) term. Only what was estimated has slopes.</param>
internal sealed record Estimate(double[] Point, LinearizedResiduals[][] Innovations, bool Converged)
{
    /// <summary>A combination of parameters with less effect than this, beside that of each alone, cannot be told from none.</summary>
    private const double LeastEffect = 1e-6;

    /// <summary>NaN for what is fixed or rests on a bound.</summary>
    public double[] StandardErrors { get; private init; } = [.. Point.Select(_ => double.NaN)];

    /// <summary>The places in <see cref="Point"/> that can move, alone or together, without changing the errors.</summary>
    public int[] Unidentified { get; private init; } = [];

    /// <summary>Gaussian and up to a constant, with each equation's variance at its most likely value.</summary>
    public double LogLikelihood =>
        Innovations
            .Select(LinearizedResiduals.Stack)
            .Sum(equation => -equation.Count / 2.0 * Math.Log(equation.SumOfSquares / equation.Count));

    /// <summary>Adds the covariance <c>variance × (JᵀJ)⁻¹</c>, or where that does not exist, the parameters to blame.</summary>
    internal Estimate WithPrecision(Matrix<double> slopes, int[] free, double variance)
    {
        if (free.Length == 0 || !double.IsFinite(slopes.ColumnSums().Sum()))
        {
            return this;
        }

        double[] norms = [.. free.Select(i => Math.Max(slopes.Column(i).L2Norm(), double.Epsilon))];
        Matrix<double> scaled = Matrix<double>.Build.Dense(slopes.RowCount + free.Length, free.Length, (row, i) =>
            row < slopes.RowCount ? slopes[row, free[i]] / norms[i] : 0
        );
        var parts = scaled.QR().R.Svd();
        int[] flat = [.. Enumerable.Range(0, free.Length).Where(direction => parts.S[direction] < LeastEffect)];
        if (flat.Length > 0)
        {
            return this with
            {
                Unidentified =
                [
                    .. free.Where((_, i) => flat.Any(direction => Math.Abs(parts.VT[direction, i]) > 1e-3)),
                ],
            };
        }

        double[] errors = [.. StandardErrors];
        for (int i = 0; i < free.Length; i++)
        {
            errors[free[i]] = Math.Sqrt(variance) * parts.VT.Column(i).PointwiseDivide(parts.S).L2Norm() / norms[i];
        }

        return this with
        {
            StandardErrors = errors,
        };
    }
}
