using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The search for the best decisions of a model, as a nonlinear program in which a run is one evaluation (single
/// shooting).
/// </summary>
internal sealed class PolicyProblem : INonlinearProgram, IDisposable
{
    private readonly IReadOnlyList<DecisionVariable> _decisions;
    private readonly Term[] _objective;
    private readonly IReadOnlyList<Limit> _limits;
    private readonly ProgressMonitor _monitor;
    private readonly Bounds _ranges;

    private readonly GradientRun _run;
    private readonly WeightedTarget[] _objectiveSum;
    private readonly WeightedTarget[][] _limitSums;
    private readonly double[] _targetValues;
    private readonly double[] _targetWeights;
    private double[]? _lastFailedPoint;

    /// <param name="objective">The sum to minimize.</param>
    /// <param name="differences">Who makes the runs of finite differences; by default this thread.</param>
    public PolicyProblem(
        Model model,
        IReadOnlyList<DecisionVariable> decisions,
        Term[] objective,
        IReadOnlyList<Limit> limits,
        ProgressMonitor monitor,
        IDifferenceRunner? differences = null
    )
    {
        _decisions = decisions;
        _objective = objective;
        _limits = limits;
        _monitor = monitor;
        _ranges = DecisionBounds.Of(decisions);
        Bounds = [.. limits.Select(limit => limit.Sign * limit.Bound)];

        List<int> targets = [];
        _objectiveSum = AddTargets(objective, targets);
        _limitSums = [.. limits.Select(limit => AddTargets(limit.Terms, targets))];
        _targetValues = new double[targets.Count];
        _targetWeights = new double[targets.Count];

        var plan = new Plan(model, decisions.Select(decision => decision.Independent), targets);
        _run = GradientRun.Create(plan, monitor, [.. _ranges.Lower.Zip(_ranges.Upper)], differences);
    }

    public Model Model => _run.Plan.Model;

    public IReadOnlyList<Limit> Limits => _limits;

    /// <summary><c>Sign × Bound</c> of each limit. They may be changed between solutions.</summary>
    public double[] Bounds { get; }

    public ReadOnlySpan<double> Lower => _ranges.Lower;

    public ReadOnlySpan<double> Upper => _ranges.Upper;

    public int ConstraintCount => Bounds.Length;

    /// <summary>Set if the last <see cref="Solve"/> found an optimum only by adding floors that bind.</summary>
    public FlooredOptimum? Floored { get; private set; }

    /// <summary>
    /// Tries the warm start, then a cold one, and then floors under the stocks that the search empties.
    /// </summary>
    public Solution Solve(WarmStart? warmStart, CancellationToken cancellation, int? maxIterations = null)
    {
        SolverOptions options = _run.Plan.IsGeneric ? new SolverOptions() : SolverOptions.ForFiniteDifferences;
        options = options with { MaxIterations = maxIterations ?? options.MaxIterations };
        Floored = null;

        if (warmStart is not null && warmStart.Point.Length == _decisions.Count)
        {
            SolverOptions warmOptions = options with { WarmStart = warmStart };
            Solution warm = NonlinearSolver.Minimize(this, warmStart.Point, warmOptions, cancellation);
            if (warm.Status != SolverStatus.NotConverged)
            {
                return warm;
            }
        }

        double[] start = FindStart();
        Solution cold = NonlinearSolver.Minimize(this, start, options, cancellation);
        if (cold.Status != SolverStatus.NotConverged || cold.Stop == SolverStop.NoFiniteStart)
        {
            return cold;
        }

        // Looking for floors feeds modules with negative stocks, which a program of its own may not survive.
        Limit[] floors = _run.Plan.IsGeneric ? DomainFloors.Find(_run.Plan, start, cold.Point, _monitor) : [];
        if (floors.Length > 0)
        {
            return SolveWithFloors(floors, cold, options, cancellation);
        }

        return cold.Stop == SolverStop.EdgeOfDomain ? cold with { Obstacle = DescribeLastFailure() } : cold;
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        try
        {
            _run.Evaluate(x, _targetValues);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            // The solver steps back from a point that gives NaN.
            Array.Fill(_targetValues, double.NaN);
        }

        for (int limit = 0; limit < constraints.Length; limit++)
        {
            constraints[limit] = ValueOf(_limitSums[limit]) - Bounds[limit];
        }

        if (!Iterate.AllFinite(_targetValues))
        {
            _lastFailedPoint = x.ToArray();
        }

        return ValueOf(_objectiveSum);
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        SetWeights(_objectiveSum, objectiveWeight);
        for (int limit = 0; limit < _limitSums.Length; limit++)
        {
            SetWeights(_limitSums[limit], constraintWeights[limit]);
        }

        try
        {
            _run.Gradient(_targetWeights, gradient);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            // Finite differences run the model at points nearby, where it may fail.
            gradient.Fill(double.NaN);
        }
    }

    public void Dispose() => _run.Dispose();

    /// <summary>Gives each term a target of its own, even if another term reads the same slot.</summary>
    private static WeightedTarget[] AddTargets(Term[] terms, List<int> targets)
    {
        var sum = new WeightedTarget[terms.Length];
        for (int index = 0; index < terms.Length; index++)
        {
            sum[index] = new WeightedTarget(targets.Count, terms[index].Weight);
            targets.Add(terms[index].Slot);
        }

        return sum;
    }

    private double ValueOf(WeightedTarget[] sum)
    {
        double value = 0;
        foreach (var (target, weight) in sum)
        {
            value += weight * _targetValues[target];
        }

        return value;
    }

    private void SetWeights(WeightedTarget[] sum, double weightOfSum)
    {
        foreach (var (target, weight) in sum)
        {
            _targetWeights[target] = weight * weightOfSum;
        }
    }

    /// <summary>The first start, of the <see cref="PolicyStarts"/>, at which the model gives numbers.</summary>
    private double[] FindStart()
    {
        double[] start = [];
        double[] constraints = new double[ConstraintCount];
        foreach (double[] candidate in PolicyStarts.All(_decisions))
        {
            start = candidate;
            double objective = Evaluate(start, constraints);
            if (double.IsFinite(objective + constraints.Sum()))
            {
                return start;
            }
        }

        // A checked run throws the error that says where the numbers end.
        using var checkedRun = new ForwardRun(_run.Plan, _monitor);
        checkedRun.Evaluate(start);
        return start;
    }

    /// <summary>
    /// Solves again with floors. Where none binds, that is a solution of the problem as it was stated.
    /// </summary>
    private Solution SolveWithFloors(
        Limit[] floors,
        Solution failed,
        SolverOptions options,
        CancellationToken cancellation
    )
    {
        Limit[] limits = [.. _limits, .. floors];
        using var problem = new PolicyProblem(_run.Plan.Model, _decisions, _objective, limits, _monitor);
        Bounds.CopyTo(problem.Bounds, index: 0);
        Solution solution = NonlinearSolver.Minimize(problem, problem.FindStart(), options, cancellation);
        solution = solution with
        {
            Iterations = failed.Iterations + solution.Iterations,
            Evaluations = failed.Evaluations + solution.Evaluations,
            Gradients = failed.Gradients + solution.Gradients,
        };

        bool Binds(int floor) => solution.Multipliers[ConstraintCount + floor] > 0;
        Limit? bindingFloor = floors.Where((_, floor) => Binds(floor)).FirstOrDefault();
        if (bindingFloor is null && solution.Status != SolverStatus.NotConverged)
        {
            return solution with
            {
                Constraints = solution.Constraints[..ConstraintCount],
                Multipliers = solution.Multipliers[..ConstraintCount],
            };
        }

        if (solution.Status == SolverStatus.Optimal)
        {
            Floored = new FlooredOptimum(limits, solution, bindingFloor!);
        }

        string emptiedStock = (bindingFloor ?? floors[0]).Quantity.Name;
        return failed with { Stop = SolverStop.EdgeOfDomain, Obstacle = $"They drive '{emptiedStock}' toward zero." };
    }

    /// <summary>The error of a checked run at the last point that gave no numbers; null if there is none.</summary>
    private string? DescribeLastFailure()
    {
        if (_lastFailedPoint is null)
        {
            return null;
        }

        using var checkedRun = new ForwardRun(_run.Plan, _monitor);
        try
        {
            checkedRun.Evaluate(_lastFailedPoint);
            return null;
        }
        catch (RunException failure)
        {
            return failure.Message;
        }
    }

    /// <summary>A term of a sum, by its index among the plan's targets.</summary>
    private readonly record struct WeightedTarget(int Target, double Weight);
}
