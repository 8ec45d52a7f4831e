using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>
/// One model against its data: the errors of each quantity at any values of the parameters, with their derivatives.
/// </summary>
/// <remarks>
/// The error of a path is the data less the simulated value. Where each step starts from the data, the error of a step
/// is the correction that, added to the model's value, puts it back on the data.
/// </remarks>
internal sealed class ModelErrors : IDisposable
{
    private readonly Model _model;
    private readonly ProgressMonitor _monitor;

    /// <summary>The values of <see cref="Data"/>, series after series.</summary>
    private readonly Vector<double> _observed;

    private readonly ForwardRun _pathRun;

    /// <summary>
    /// Its independent variables are the parameters, and then a correction for each observed value. Null where the path
    /// is fitted.
    /// </summary>
    private readonly ForwardRun? _stepwiseRun;

    private readonly GradientRun _gradientRun;

    /// <param name="isStepwise">Whether each step starts from the data, as in a regression.</param>
    public ModelErrors(Model model, FitKeys[] fit, Observation[] data, bool isStepwise, ProgressMonitor monitor)
    {
        _model = model;
        _monitor = monitor;
        Data = data;
        _observed = Vector<double>.Build.Dense([.. data.SelectMany(series => series.Values)]);

        int[] targets = [.. data.SelectMany(series => series.Slots)];
        var pathPlan = new Plan(model, fit.Select(entry => entry.ParameterIn(model).Independent), targets);
        if (isStepwise)
        {
            var corrections = targets.Select(slot => new IndependentVariable(slot, VariableAction.Add));
            var stepwisePlan = new Plan(model, [.. pathPlan.Independents, .. corrections], targets);
            _pathRun = new ForwardRun(pathPlan, monitor);
            _stepwiseRun = new ForwardRun(stepwisePlan, monitor);
            _gradientRun = GradientRun.Create(stepwisePlan, monitor);
        }
        else
        {
            _pathRun = new ForwardRun(pathPlan, monitor);
            _gradientRun = GradientRun.Create(pathPlan, monitor, [.. fit.Select(entry => entry.BoundsIn(model))]);
        }
    }

    public Observation[] Data { get; }

    /// <summary>The simulated values of each quantity.</summary>
    /// <exception cref="RunException">The model fails with these parameters.</exception>
    public double[][] Simulate(double[] parameters)
    {
        _pathRun.Evaluate(parameters);
        return Array.ConvertAll(Data, series => series.Slots.Select(slot => _pathRun[slot]).ToArray());
    }

    /// <summary>The errors of each quantity.</summary>
    public LinearizedResiduals[] ErrorsAt(double[] parameters)
    {
        if (_stepwiseRun is null)
        {
            return SplitBySeries(PathErrors(parameters), skipped: 0);
        }

        // The first value of a series has no error: the first step needs it to start from.
        return SplitBySeries(StepErrors(_stepwiseRun, parameters), skipped: 1);
    }

    /// <summary>For each step, what the data and some further quantities were at its start.</summary>
    public Matrix<double> Instruments(IEnumerable<ConfigNode> furtherNames, ConfigNode errorLocation)
    {
        Observation first = Data[0];
        if (Data.FirstOrDefault(series => !series.Years.SequenceEqual(first.Years)) is { } other)
        {
            throw errorLocation.Error(
                $"three-stage least squares needs '{first.Name}' and '{other.Name}' in the same years. "
                    + "Cut the data to those, or use another method."
            );
        }

        double[][] columns = [.. Data.Select(series => series.Values[..^1]), .. furtherNames.Select(LaggedValues)];
        return Matrix<double>.Build.DenseOfColumnArrays(columns);
    }

    public void Dispose()
    {
        _gradientRun.Dispose();
        _pathRun.Dispose();
        _stepwiseRun?.Dispose();
    }

    private LinearizedResiduals PathErrors(double[] parameters)
    {
        double[] simulated = new double[_observed.Count];
        _gradientRun.Evaluate(parameters, simulated);
        Matrix<double> byParameters = Matrix<double>.Build.DenseOfRowArrays(_gradientRun.Jacobian());
        return new LinearizedResiduals(_observed - Vector<double>.Build.Dense(simulated), -byParameters);
    }

    private LinearizedResiduals StepErrors(ForwardRun run, double[] parameters)
    {
        int count = _observed.Count;
        double[] corrections = FindCorrections(run, parameters);
        _gradientRun.Evaluate([.. parameters, .. corrections], new double[count]);
        Matrix<double> jacobian = Matrix<double>.Build.DenseOfRowArrays(_gradientRun.Jacobian());
        Matrix<double> byParameters = jacobian.SubMatrix(0, count, 0, parameters.Length);
        Matrix<double> byCorrections = jacobian.SubMatrix(0, count, parameters.Length, count);

        // The corrections move with the parameters just so that the model stays on the data:
        // byParameters + byCorrections * slopes = 0.
        Matrix<double> slopes = -byCorrections.LU().Solve(byParameters);
        return new LinearizedResiduals(Vector<double>.Build.Dense(corrections), slopes);
    }

    /// <summary>Goes through the run once, and at each observed value corrects the model onto it.</summary>
    private double[] FindCorrections(ForwardRun run, double[] parameters)
    {
        Plan plan = run.Plan;
        double[] independents = [.. parameters, .. new double[_observed.Count]];
        IEnumerable<int> corrections = Enumerable.Range(parameters.Length, _observed.Count);
        foreach (int correction in corrections.OrderBy(independent => plan.FirstUse[independent]))
        {
            run.EvaluateUnchecked(independents, until: plan.FirstUse[correction] + 1);
            double observed = _observed[correction - parameters.Length];
            double simulated = run[plan.Independents[correction].Slot];
            independents[correction] = observed - simulated;
        }

        return independents[parameters.Length..];
    }

    /// <param name="skipped">How many errors to leave out at the start of each series.</param>
    private LinearizedResiduals[] SplitBySeries(LinearizedResiduals all, int skipped)
    {
        var bySeries = new LinearizedResiduals[Data.Length];
        int start = 0;
        foreach (var (index, series) in Data.Index())
        {
            bySeries[index] = all.Rows(start + skipped, series.Values.Length - skipped);
            start += series.Values.Length;
        }

        return bySeries;
    }

    /// <summary>The simulated values of a quantity in all years of the data but the last.</summary>
    private double[] LaggedValues(ConfigNode name)
    {
        Quantity quantity = _model.Require(name);
        HashSet<int> periodsWithValues = [.. _model.PeriodsOf(quantity)];
        List<int> slots = [];
        foreach (int year in Data[0].Years.SkipLast(1))
        {
            int? period = quantity.Clock.PeriodOf(year);
            if (period is null || !periodsWithValues.Contains(period.Value))
            {
                throw name.Error(
                    $"'{name.Text}' has no value in {year}, and so cannot be an instrument. "
                        + "List others in 'instruments'."
                );
            }

            slots.Add(quantity.Slot(period.Value));
        }

        using var run = new ForwardRun(new Plan(_model, independents: [], slots), _monitor);
        run.Evaluate([]);
        return run.Targets();
    }
}
