using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>Tests of the errors of one equation in one or more runs. No lag reaches from one run into the next.</summary>
internal static class SerialCorrelation
{
    /// <summary>Durbin and Watson (1950): near 2 for independent errors, and near 0 for smooth ones.</summary>
    public static double DurbinWatson(IReadOnlyList<LinearizedResiduals> runs) =>
        runs.Sum(run => run.Errors.Zip(run.Errors.Skip(1), (before, now) => (now - before) * (now - before)).Sum())
        / runs.Sum(run => run.SumOfSquares);

    /// <summary>Breusch (1978) and Godfrey (1978): n R² of the errors on the regressors, a constant and their own lags, which start from zero.</summary>
    /// <returns>The statistic, and the chance of one as large from independent errors.</returns>
    public static (double Statistic, double Chance) BreuschGodfrey(
        IReadOnlyList<LinearizedResiduals> runs,
        int order = 2
    )
    {
        LinearizedResiduals all = LinearizedResiduals.Stack(runs);
        var lags = Enumerable
            .Range(1, order)
            .Select(lag =>
                Vector<double>.Build.Dense([
                    .. runs.SelectMany(run =>
                        new double[lag]
                            .Concat(run.Errors)
                            .Take(run.Count)
                    ),
                ])
            );
        Matrix<double> basis = Subspace.Basis([
            Vector<double>.Build.Dense(all.Count, 1),
            .. all.Slopes.EnumerateColumns(),
            .. lags,
        ]);
        Vector<double> centered = all.Errors - all.Errors.Average();
        double statistic =
            all.Count * Math.Pow(basis.TransposeThisAndMultiply(centered).L2Norm() / centered.L2Norm(), 2);
        return (statistic, double.IsFinite(statistic) ? 1 - ChiSquared.CDF(order, statistic) : double.NaN);
    }
}
