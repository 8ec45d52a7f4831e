using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>
/// Fits equations that share their parameters to one or more runs. Linear errors make it ordinary or pooled least
/// squares, and instruments make it the three-stage least squares of Zellner and Theil (1962).
/// </summary>
/// <remarks>A point holds the parameters, then each equation's constant, then each one's AR(1) coefficient.</remarks>
/// <param name="errorsAt">For some parameters, the errors by equation and run, each in the order of time.</param>
/// <param name="spreads">
/// For each equation a typical size of its data, which weighs it until its errors are known.
/// </param>
internal sealed class Estimator(Func<double[], LinearizedResiduals[][]> errorsAt, double[] spreads)
{
    /// <summary>Keeps an estimated AR(1) coefficient short of a unit root.</summary>
    private const double MaxRho = 0.9999;

    /// <summary>
    /// The relative size of the terms that keep the covariance of the errors regular where a fit is exact, or where two
    /// equations have the same errors.
    /// </summary>
    private const double Regularization = 1e-12;

    /// <summary>Whether each equation has a constant.</summary>
    public bool HasConstant { get; init; }

    /// <summary>Whether the errors are AR(1). The first of each run then serves only as a lag.</summary>
    public bool Autocorrelated { get; init; }

    /// <summary>The AR(1) coefficient, where it is not to be estimated.</summary>
    public double? Rho { get; init; }

    /// <summary>For each run, a matrix with a row for each error. All equations then need the same rows.</summary>
    public IReadOnlyList<Matrix<double>>? Instruments { get; init; }

    private int EquationCount => spreads.Length;

    /// <summary>How many values follow the parameters in a point.</summary>
    private int ErrorTermCount => 2 * EquationCount;

    /// <param name="bounds">The range of each parameter. Equal bounds fix it.</param>
    public Estimate Fit(double[] start, (double Lower, double Upper)[] bounds)
    {
        ParameterRange[] ranges =
        [
            .. bounds.Select(bound => new ParameterRange(bound.Lower, bound.Upper)),
            .. Enumerable.Repeat(RangeOfConstant(), EquationCount),
            .. Enumerable.Repeat(RangeOfRho(), EquationCount),
        ];
        Matrix<double>? instrumentBasis = Instruments is null ? null : InstrumentBasis(Instruments);

        double[] firstPoint = [.. start, .. new double[ErrorTermCount]];
        LeastSquaresFit fit = Minimize(firstPoint, WeightsFromSpreads());
        if (fit.Converged && (EquationCount > 1 || instrumentBasis is not null))
        {
            fit = Minimize(fit.Point, WeightsFromErrorsAt(fit.Point));
        }

        int[] estimated = [.. Enumerable.Range(0, fit.Point.Length).Where(i => IsEstimated(fit, i, ranges[i]))];
        var estimate = new Estimate(fit.Point, InnovationsWithSlopesOf(estimated, fit.Point), fit.Converged);

        // With instruments, the weights have already given the errors unit variance.
        int degreesOfFreedom = fit.Residuals.Count - estimated.Length;
        double variance = instrumentBasis is null ? fit.Residuals.SumOfSquares / degreesOfFreedom : 1;
        return estimate.WithStandardErrors(fit.Residuals.Slopes, estimated, variance);

        LeastSquaresFit Minimize(double[] from, Matrix<double> weights) =>
            LevenbergMarquardt.Minimize(point => WeightedResiduals(point, weights, instrumentBasis), from, ranges);
    }

    /// <summary>
    /// Whether a value is neither fixed nor held by a bound. One without effect counts even where it rests on a bound,
    /// so that it is reported as not identified.
    /// </summary>
    private static bool IsEstimated(LeastSquaresFit fit, int index, ParameterRange range)
    {
        if (!range.HasRoom)
        {
            return false;
        }

        return range.StrictlyContains(fit.Point[index]) || fit.Residuals.Slopes.Column(index).L2Norm() == 0;
    }

    private ParameterRange RangeOfConstant() => HasConstant ? ParameterRange.Unbounded : ParameterRange.FixedAt(0);

    private ParameterRange RangeOfRho()
    {
        if (!Autocorrelated)
        {
            return ParameterRange.FixedAt(0);
        }

        return Rho.HasValue ? ParameterRange.FixedAt(Rho.Value) : new ParameterRange(-MaxRho, MaxRho);
    }

    /// <summary>The residuals whose sum of squares the fit minimizes.</summary>
    /// <param name="weights">A lower triangle over the equations. Without instruments it is diagonal.</param>
    private LinearizedResiduals WeightedResiduals(
        double[] point,
        Matrix<double> weights,
        Matrix<double>? instrumentBasis
    )
    {
        LinearizedResiduals[] equations = PooledInnovations(point);
        if (instrumentBasis is null)
        {
            return LinearizedResiduals.Stack(equations.Select((equation, row) => weights[row, row] * equation));
        }

        LinearizedResiduals[] projected = [.. equations.Select(equation => equation.ProjectOnto(instrumentBasis))];
        var weighted = new LinearizedResiduals[projected.Length];
        for (int row = 0; row < projected.Length; row++)
        {
            weighted[row] = weights[row, row] * projected[row];
            for (int column = 0; column < row; column++)
            {
                weighted[row] += weights[row, column] * projected[column];
            }
        }

        return LinearizedResiduals.Stack(weighted);
    }

    /// <summary>The innovations of each equation, with its runs one after another.</summary>
    private LinearizedResiduals[] PooledInnovations(double[] point) =>
        [.. Innovations(point).Select(LinearizedResiduals.Stack)];

    /// <summary>The innovations by equation and run, with zero slopes for all values but the estimated ones.</summary>
    private LinearizedResiduals[][] InnovationsWithSlopesOf(int[] estimated, double[] point) =>
        Array.ConvertAll(Innovations(point), runs => Array.ConvertAll(runs, run => run.WithOnlySlopesOf(estimated)));

    /// <summary>By equation and run, the errors that remain after the constant and the AR(1) term.</summary>
    private LinearizedResiduals[][] Innovations(double[] point)
    {
        double[] parameters = point[..^ErrorTermCount];
        LinearizedResiduals[][] errors = errorsAt(parameters);

        var innovations = new LinearizedResiduals[errors.Length][];
        for (int equation = 0; equation < errors.Length; equation++)
        {
            innovations[equation] = Array.ConvertAll(errors[equation], run => InnovationsOfRun(run, point, equation));
        }

        return innovations;
    }

    /// <summary>With u the errors less the constant, the innovations are u(t) − ρ u(t − 1).</summary>
    private LinearizedResiduals InnovationsOfRun(LinearizedResiduals run, double[] point, int equation)
    {
        int parameterCount = run.Slopes.ColumnCount;
        int constantIndex = parameterCount + equation;
        int rhoIndex = constantIndex + EquationCount;

        Matrix<double> slopes = run.Slopes.Resize(run.Count, point.Length);
        slopes.SetColumn(constantIndex, Vector<double>.Build.Dense(run.Count, value: -1));
        var errors = new LinearizedResiduals(run.Errors - point[constantIndex], slopes);
        if (!Autocorrelated)
        {
            return errors;
        }

        LinearizedResiduals lagged = errors.Rows(first: 0, count: run.Count - 1);
        LinearizedResiduals current = errors.Rows(first: 1, count: run.Count - 1);
        LinearizedResiduals innovations = current + -point[rhoIndex] * lagged;
        innovations.Slopes.SetColumn(rhoIndex, -lagged.Errors);
        return innovations;
    }

    /// <summary>An orthonormal basis of the instruments of all runs, and of the constant if there is one.</summary>
    private Matrix<double> InstrumentBasis(IEnumerable<Matrix<double>> runs)
    {
        Matrix<double> pooled = runs.Select(WithLagsIfAutocorrelated).Aggregate((above, below) => above.Stack(below));
        Vector<double> constant = Vector<double>.Build.Dense(pooled.RowCount, HasConstant ? 1 : 0);
        return Subspace.OrthonormalBasis([.. pooled.EnumerateColumns(), constant]);
    }

    private Matrix<double> WithLagsIfAutocorrelated(Matrix<double> instruments)
    {
        if (!Autocorrelated)
        {
            return instruments;
        }

        Matrix<double> current = instruments.RemoveRow(0);
        Matrix<double> lagged = instruments.RemoveRow(instruments.RowCount - 1);
        return current.Append(lagged);
    }

    private Matrix<double> WeightsFromSpreads() =>
        Matrix<double>.Build.DenseOfDiagonalArray([.. spreads.Select(spread => 1 / spread)]);

    /// <summary>
    /// The lower triangle that gives the errors unit variance. With instruments it also removes their correlation
    /// across equations.
    /// </summary>
    private Matrix<double> WeightsFromErrorsAt(double[] point)
    {
        LinearizedResiduals[] equations = PooledInnovations(point);
        Matrix<double> covariance = Matrix<double>.Build.Dense(EquationCount, EquationCount, Covariance);
        return covariance.Cholesky().Factor.Inverse();

        double Covariance(int row, int column)
        {
            LinearizedResiduals equation = equations[row];
            if (row == column)
            {
                double floor = Math.Pow(Regularization * spreads[row], 2);
                return (1 + Regularization) * equation.SumOfSquares / equation.Count + floor;
            }

            return Instruments is null ? 0 : equation.Errors.DotProduct(equations[column].Errors) / equation.Count;
        }
    }
}
