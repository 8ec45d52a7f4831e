using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>
/// Fits equations that share their parameters to one or more runs. Linear errors make it ordinary or pooled least squares,
/// and instruments make it the three-stage least squares of Zellner and Theil (1962).
/// </summary>
/// <param name="errorsAt">The errors by equation and run, each in the order of time.</param>
/// <param name="spreads">For each equation a typical size of its data, which weighs it until its errors are known.</param>
internal sealed class Estimator(Func<double[], LinearizedResiduals[][]> errorsAt, double[] spreads)
{
    private const double LargestRho = 0.9999;

    /// <summary>Whether each equation has a constant.</summary>
    public bool Constant { get; init; }

    /// <summary>Whether the errors are AR(1). The first of each run then serves only as a lag.</summary>
    public bool Autocorrelated { get; init; }

    /// <summary>The AR(1) coefficient, where it is not to be estimated.</summary>
    public double? Rho { get; init; }

    /// <summary>For each run, a row for each error. All equations then need the same rows.</summary>
    public IReadOnlyList<Matrix<double>>? Instruments { get; init; }

    private int Equations => spreads.Length;

    /// <param name="bounds">Equal ones fix a parameter.</param>
    public Estimate Fit(double[] start, (double Lower, double Upper)[] bounds)
    {
        (double, double) constant = Constant ? (double.NegativeInfinity, double.PositiveInfinity) : (0, 0);
        (double, double) rho =
            !Autocorrelated ? (0, 0)
            : Rho is { } given ? (given, given)
            : (-LargestRho, LargestRho);
        bounds = [.. bounds, .. Enumerable.Repeat(constant, Equations), .. Enumerable.Repeat(rho, Equations)];
        Matrix<double>? basis = Instruments is null ? null : InstrumentBasis(Instruments);
        Matrix<double> weights = Matrix<double>.Build.DenseOfDiagonalArray([.. spreads.Select(spread => 1 / spread)]);

        var (point, misfit, converged) = LevenbergMarquardt.Minimize(
            Weighted,
            [.. start, .. new double[2 * Equations]],
            bounds
        );
        if (converged && (Equations > 1 || basis is not null))
        {
            weights = Whitening([.. Innovations(point).Select(LinearizedResiduals.Stack)]);
            (point, misfit, converged) = LevenbergMarquardt.Minimize(Weighted, point, bounds);
        }

        // A parameter without effect is not identified, even where it rests on a bound.
        int[] free =
        [
            .. Enumerable
                .Range(0, point.Length)
                .Where(i =>
                    bounds[i].Lower < bounds[i].Upper
                    && (
                        (point[i] > bounds[i].Lower && point[i] < bounds[i].Upper)
                        || misfit.Slopes.Column(i).L2Norm() == 0
                    )
                ),
        ];
        LinearizedResiduals[][] innovations =
        [
            .. Innovations(point)
                .Select(runs =>
                    Array.ConvertAll(runs, run =>
                        run with
                        {
                            Slopes = run.Slopes.MapIndexed((_, i, slope) => free.Contains(i) ? slope : 0),
                        }
                    )
                ),
        ];
        return new Estimate(point, innovations, converged).WithPrecision(
            misfit.Slopes,
            free,
            basis is null ? misfit.SumOfSquares / (misfit.Count - free.Length) : 1
        );

        LinearizedResiduals Weighted(double[] at)
        {
            LinearizedResiduals[] equations =
            [
                .. Innovations(at)
                    .Select(LinearizedResiduals.Stack)
                    .Select(equation => basis is null ? equation : equation.Along(basis)),
            ];
            return LinearizedResiduals.Stack(
                equations.Select(
                    (own, row) =>
                        Enumerable
                            .Range(0, basis is null ? 0 : row)
                            .Aggregate(weights[row, row] * own, (sum, other) =>
                                sum + weights[row, other] * equations[other]
                            )
                )
            );
        }
    }

    private LinearizedResiduals[][] Innovations(double[] point) =>
        [
            .. errorsAt(point[..^(2 * Equations)])
                .Select((runs, equation) => Array.ConvertAll(runs, run => Innovations(run, point, equation))),
        ];

    private LinearizedResiduals Innovations(LinearizedResiduals run, double[] point, int equation)
    {
        int constant = run.Slopes.ColumnCount + equation,
            rho = constant + Equations;
        var errors = new LinearizedResiduals(run.Errors - point[constant], run.Slopes.Resize(run.Count, point.Length));
        errors.Slopes.SetColumn(constant, Vector<double>.Build.Dense(run.Count, -1));
        if (!Autocorrelated)
        {
            return errors;
        }

        LinearizedResiduals lagged = errors.Rows(0, run.Count - 1),
            innovations = errors.Rows(1, run.Count - 1) + -point[rho] * lagged;
        innovations.Slopes.SetColumn(rho, -lagged.Errors);
        return innovations;
    }

    private Matrix<double> InstrumentBasis(IEnumerable<Matrix<double>> runs)
    {
        Matrix<double> all = runs.Select(run =>
                Autocorrelated ? run.RemoveRow(0).Append(run.RemoveRow(run.RowCount - 1)) : run
            )
            .Aggregate((above, below) => above.Stack(below));
        return Subspace.Basis([.. all.EnumerateColumns(), Vector<double>.Build.Dense(all.RowCount, Constant ? 1 : 0)]);
    }

    /// <summary>The lower triangle that gives the errors unit variance, and with instruments also removes their correlation across equations.</summary>
    private Matrix<double> Whitening(LinearizedResiduals[] equations) =>
        Matrix<double>
            .Build.Dense(Equations, Equations, (row, column) =>
                // The small terms keep the covariance regular where a fit is exact, or two equations have the same errors.
                row == column
                    ? (1 + 1e-12) * equations[row].SumOfSquares / equations[row].Count
                        + Math.Pow(1e-12 * spreads[row], 2)
                : Instruments is null ? 0
                : equations[row].Errors.DotProduct(equations[column].Errors) / equations[row].Count)
            .Cholesky()
            .Factor.Inverse();
}
