using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>The outcome of a statistical test.</summary>
/// <param name="PValue">The p-value: the probability of a statistic as large from independent errors.</param>
internal readonly record struct TestStatistic(double Statistic, double PValue);

/// <summary>
/// Tests for serial correlation in the errors of one equation, over one or more runs. No lag reaches from one run into
/// the next.
/// </summary>
internal static class SerialCorrelation
{
    /// <summary>Durbin and Watson (1950): near 2 for independent errors, and near 0 for smooth ones.</summary>
    public static double DurbinWatson(IReadOnlyList<LinearizedResiduals> runs) =>
        runs.Sum(SumOfSquaredChanges) / runs.Sum(run => run.SumOfSquares);

    /// <summary>
    /// Breusch (1978) and Godfrey (1978): n R² of the regression of the errors on a constant, the fit's regressors and
    /// their own lags.
    /// </summary>
    /// <param name="order">The number of lags.</param>
    public static TestStatistic BreuschGodfrey(IReadOnlyList<LinearizedResiduals> runs, int order = 2)
    {
        LinearizedResiduals pooled = LinearizedResiduals.Stack(runs);
        Vector<double> constant = Vector<double>.Build.Dense(pooled.Count, value: 1);
        IEnumerable<Vector<double>> lags = Enumerable.Range(1, order).Select(lag => LaggedErrors(runs, lag));
        Matrix<double> regressors = Subspace.OrthonormalBasis([constant, .. pooled.Slopes.EnumerateColumns(), .. lags]);

        Vector<double> centered = pooled.Errors - pooled.Errors.Average();
        Vector<double> explained = regressors.TransposeThisAndMultiply(centered);
        double rSquared = Math.Pow(explained.L2Norm() / centered.L2Norm(), 2);

        double statistic = pooled.Count * rSquared;
        double pValue = double.IsFinite(statistic) ? 1 - ChiSquared.CDF(order, statistic) : double.NaN;
        return new TestStatistic(statistic, pValue);
    }

    private static double SumOfSquaredChanges(LinearizedResiduals run)
    {
        double sum = 0;
        for (int period = 1; period < run.Count; period++)
        {
            double change = run.Errors[period] - run.Errors[period - 1];
            sum += change * change;
        }

        return sum;
    }

    /// <summary>The errors of all runs, each delayed by some periods. Before a run begins they are zero.</summary>
    private static Vector<double> LaggedErrors(IReadOnlyList<LinearizedResiduals> runs, int lag)
    {
        List<double> lagged = [];
        foreach (LinearizedResiduals run in runs)
        {
            for (int period = 0; period < run.Count; period++)
            {
                lagged.Add(period < lag ? 0 : run.Errors[period - lag]);
            }
        }

        return Vector<double>.Build.Dense([.. lagged]);
    }
}
