using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>One model against its data: the errors of each quantity at any values of the parameters, with their derivatives.</summary>
internal sealed class ModelErrors : IDisposable
{
    private readonly Model _model;
    private readonly ProgressMonitor _monitor;
    private readonly Vector<double> _values;
    private readonly GradientRun _slopes;
    private readonly ForwardRun _path;
    private readonly ForwardRun? _steps;

    /// <param name="stepwise">Whether each step starts from the data, as in a regression.</param>
    public ModelErrors(Model model, FitKeys[] fit, Observation[] data, bool stepwise, ProgressMonitor monitor)
    {
        (_model, Data, _monitor) = (model, data, monitor);
        _values = Vector<double>.Build.Dense([.. data.SelectMany(series => series.Values)]);
        int[] targets = [.. data.SelectMany(series => series.Slots)];
        var path = new Plan(model, fit.Select(parameter => parameter.In(model).Independent), targets);

        // A step's error is the push that puts the model back on the data.
        Plan plan = stepwise
            ? new Plan(
                model,
                [.. path.Independents, .. targets.Select(slot => new IndependentVariable(slot, VariableAction.Add))],
                targets
            )
            : path;
        (_path, _steps) = (new ForwardRun(path, monitor), stepwise ? new ForwardRun(plan, monitor) : null);
        _slopes = GradientRun.Create(
            plan,
            monitor,
            stepwise ? null : [.. fit.Select(parameter => parameter.BoundsIn(model))]
        );
    }

    public Observation[] Data { get; }

    /// <summary>How many values at the start of each series have no error: the first step needs one to start from.</summary>
    public int Skipped => _steps is null ? 0 : 1;

    /// <summary>The simulated values of each quantity.</summary>
    /// <exception cref="RunException">The model fails with these parameters.</exception>
    public double[][] Simulate(double[] parameters)
    {
        _path.Evaluate(parameters);
        return [.. Data.Select(series => series.Slots.Select(slot => _path[slot]).ToArray())];
    }

    public LinearizedResiduals[] Errors(double[] parameters)
    {
        double[] pushes = _steps is null ? [] : Pushes(_steps, parameters),
            fitted = new double[_values.Count];
        _slopes.Evaluate([.. parameters, .. pushes], fitted);
        Matrix<double> jacobian = Matrix<double>.Build.DenseOfRowArrays(_slopes.Jacobian());
        Matrix<double> byParameters = jacobian.SubMatrix(0, fitted.Length, 0, parameters.Length);

        // The pushes move with the parameters just so that the model stays on the data.
        LinearizedResiduals all = _steps is null
            ? new LinearizedResiduals(_values - Vector<double>.Build.Dense(fitted), -byParameters)
            : new LinearizedResiduals(
                Vector<double>.Build.Dense(pushes),
                -jacobian.SubMatrix(0, fitted.Length, parameters.Length, pushes.Length).LU().Solve(byParameters)
            );
        return
        [
            .. Data.Select(
                (series, index) =>
                    all.Rows(
                        Data.Take(index).Sum(earlier => earlier.Values.Length) + Skipped,
                        series.Values.Length - Skipped
                    )
            ),
        ];
    }

    /// <summary>For each step, what the data and some further quantities were at its start.</summary>
    public Matrix<double> Instruments(IEnumerable<ConfigNode> further, ConfigNode errorLocation)
    {
        if (Data.FirstOrDefault(series => !series.Years.SequenceEqual(Data[0].Years)) is { } other)
        {
            throw errorLocation.Error(
                $"three-stage least squares needs '{Data[0].Name}' and '{other.Name}' in the same years. Cut the data to those, or use another method."
            );
        }

        return Matrix<double>.Build.DenseOfColumnArrays([
            .. Data.Select(series => series.Values[..^1]),
            .. further.Select(Lagged),
        ]);
    }

    public void Dispose()
    {
        _slopes.Dispose();
        _path.Dispose();
        _steps?.Dispose();
    }

    private double[] Lagged(ConfigNode name)
    {
        Quantity quantity = _model.Require(name);
        HashSet<int> known = [.. _model.PeriodsOf(quantity)];
        using var run = new ForwardRun(
            new Plan(
                _model,
                [],
                Data[0]
                    .Years.SkipLast(1)
                    .Select(year =>
                        quantity.Clock.PeriodOf(year) is { } period && known.Contains(period)
                            ? quantity.Slot(period)
                            : throw name.Error(
                                $"'{name.Text}' has no value in {year}, and so cannot be an instrument. List others in 'instruments'."
                            )
                    )
            ),
            _monitor
        );
        run.Evaluate([]);
        return run.Targets();
    }

    /// <summary>Goes through the run once, and after each observed value pushes the model onto it.</summary>
    private double[] Pushes(ForwardRun run, double[] parameters)
    {
        double[] independents = [.. parameters, .. new double[_values.Count]];
        foreach (
            int independent in Enumerable
                .Range(parameters.Length, _values.Count)
                .OrderBy(independent => run.Plan.FirstUse[independent])
        )
        {
            run.EvaluateUnchecked(independents, until: run.Plan.FirstUse[independent] + 1);
            independents[independent] =
                _values[independent - parameters.Length] - run[run.Plan.Independents[independent].Slot];
        }

        return independents[parameters.Length..];
    }
}
