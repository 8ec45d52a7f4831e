using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The search for the best decisions of a model, as a nonlinear program in which a run is one evaluation (single shooting).</summary>
internal sealed class PolicyProblem : INonlinearProgram, IDisposable
{
    /// <summary>How far inside its bounds each start is moved, as shares of the range, until the model gives numbers.</summary>
    private static readonly double[] StartMargins =
    [
        0.2,
        0.6,
        0.95,
        0.8,
        0.4,
        0.7,
        0.9,
        0.5,
        0.3,
        0.75,
        0.85,
        0.65,
        0.55,
        0.1,
        0,
    ];

    private readonly GradientRun _run;
    private readonly ProgressMonitor _monitor;
    private readonly double[] _lower,
        _upper,
        _targets,
        _weights;

    /// <summary>The objective, then each limit, with the place among the plan's targets standing for the slot.</summary>
    private readonly Term[][] _sums;

    private readonly Term[] _objective;
    private readonly IReadOnlyList<Limit> _limits;
    private double[]? _lastFailedPoint;

    /// <param name="objective">The sum to minimize.</param>
    public PolicyProblem(
        Model model,
        IReadOnlyList<DecisionVariable> decisions,
        Term[] objective,
        IReadOnlyList<Limit> limits,
        ProgressMonitor monitor
    )
    {
        (Decisions, _monitor) = (decisions, monitor);
        _objective = objective;
        _limits = limits;
        Bounds = [.. limits.Select(limit => limit.Sign * limit.Bound)];
        (_lower, _upper) = (
            [.. decisions.Select(decision => decision.Lower)],
            [.. decisions.Select(decision => decision.Upper)]
        );

        List<int> slots = [];
        _sums =
        [
            .. limits
                .Select(limit => limit.Terms)
                .Prepend(objective)
                .Select(terms => Array.ConvertAll(terms, term =>
                    {
                        slots.Add(term.Slot);
                        return term with { Slot = slots.Count - 1 };
                    })),
        ];
        (_targets, _weights) = (new double[slots.Count], new double[slots.Count]);
        _run = GradientRun.Create(
            new Plan(model, decisions.Select(decision => decision.Independent), slots),
            monitor,
            [.. _lower.Zip(_upper)]
        );
    }

    public IReadOnlyList<DecisionVariable> Decisions { get; }

    /// <summary><c>Sign × Bound</c> of each limit. They may be changed between solutions.</summary>
    public double[] Bounds { get; }

    public ReadOnlySpan<double> Lower => _lower;

    public ReadOnlySpan<double> Upper => _upper;

    public int ConstraintCount => Bounds.Length;

    /// <summary>Set if the last <see cref="Solve"/> found an optimum only by adding floors that bind.</summary>
    public FlooredOptimum? Floored { get; private set; }

    public Solution Solve(WarmStart? warmStart, CancellationToken cancellation, int? maxIterations = null)
    {
        SolverOptions options = _run.Plan.IsGeneric ? new SolverOptions() : SolverOptions.ForFiniteDifferences;
        options = options with { MaxIterations = maxIterations ?? options.MaxIterations };
        Floored = null;
        if (warmStart?.Point.Length == Decisions.Count)
        {
            Solution warm = NonlinearSolver.Minimize(
                this,
                warmStart.Point,
                options with
                {
                    WarmStart = warmStart,
                },
                cancellation
            );
            if (warm.Status != SolverStatus.NotConverged)
            {
                return warm;
            }
        }

        double[] start = Start();
        Solution solution = NonlinearSolver.Minimize(this, start, options, cancellation);
        if (solution.Status != SolverStatus.NotConverged || solution.Stop == SolverStop.NoFiniteStart)
        {
            return solution;
        }

        // Looking for floors feeds modules with negative stocks, which a program of its own may not survive.
        Limit[] floors = _run.Plan.IsGeneric ? DomainFloors.Find(_run.Plan, start, solution.Point, _monitor) : [];
        if (floors.Length > 0)
        {
            return SolveAbove(floors, solution, options, cancellation);
        }

        return solution.Stop == SolverStop.EdgeOfDomain ? solution with { Obstacle = DescribeLastFailure() } : solution;
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        try
        {
            _run.Evaluate(x, _targets);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            // The solver steps back from a point that gives NaN.
            Array.Fill(_targets, double.NaN);
        }

        for (int limit = 0; limit < constraints.Length; limit++)
        {
            constraints[limit] = Sum(_sums[limit + 1]) - Bounds[limit];
        }

        if (!Iterate.AllFinite(_targets))
        {
            _lastFailedPoint = x.ToArray();
        }

        return Sum(_sums[0]);
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        for (int sum = 0; sum < _sums.Length; sum++)
        {
            foreach (var (target, weight) in _sums[sum])
            {
                _weights[target] = weight * (sum == 0 ? objectiveWeight : constraintWeights[sum - 1]);
            }
        }

        try
        {
            _run.Gradient(_weights, gradient);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            // Finite differences run the model at points nearby.
            gradient.Fill(double.NaN);
        }
    }

    public void Dispose() => _run.Dispose();

    /// <summary>Solves again with floors. Where none binds, that is a solution of the problem as it was stated.</summary>
    private Solution SolveAbove(Limit[] floors, Solution failed, SolverOptions options, CancellationToken cancellation)
    {
        Limit[] limits = [.. _limits, .. floors];
        using var problem = new PolicyProblem(_run.Plan.Model, Decisions, _objective, limits, _monitor);
        Bounds.CopyTo(problem.Bounds, 0);
        Solution above = NonlinearSolver.Minimize(problem, problem.Start(), options, cancellation);
        above = above with
        {
            Iterations = failed.Iterations + above.Iterations,
            Evaluations = failed.Evaluations + above.Evaluations,
            Gradients = failed.Gradients + above.Gradients,
        };

        Limit? binding = floors.Where((_, floor) => above.Multipliers[ConstraintCount + floor] > 0).FirstOrDefault();
        if (binding is null && above.Status != SolverStatus.NotConverged)
        {
            return above with
            {
                Constraints = above.Constraints[..ConstraintCount],
                Multipliers = above.Multipliers[..ConstraintCount],
            };
        }

        if (above.Status == SolverStatus.Optimal)
        {
            Floored = new FlooredOptimum(limits, above, binding!);
        }

        string emptied = (binding ?? floors[0]).Quantity.Name;
        return failed with { Stop = SolverStop.EdgeOfDomain, Obstacle = $"They drive '{emptied}' toward zero." };
    }

    private string? DescribeLastFailure()
    {
        if (_lastFailedPoint is null)
        {
            return null;
        }

        using var plain = new ForwardRun(_run.Plan, _monitor);
        try
        {
            plain.Evaluate(_lastFailedPoint);
            return null;
        }
        catch (RunException failure)
        {
            return failure.Message;
        }
    }

    private double Sum(Term[] terms)
    {
        double sum = 0;
        foreach (var (target, weight) in terms)
        {
            sum += weight * _targets[target];
        }

        return sum;
    }

    /// <summary>A guess on a bound is moved inside, since a cost such as μ^2.6 has no curvature at 0 to scale by.</summary>
    private double[] Start()
    {
        double[] start = [],
            constraints = new double[ConstraintCount];
        foreach (double margin in StartMargins)
        {
            start =
            [
                .. Decisions.Select(decision =>
                    double.IsInfinity(decision.Upper - decision.Lower) ? decision.Guess
                    : decision.Guess == decision.Lower ? double.Lerp(decision.Lower, decision.Upper, margin)
                    : decision.Guess
                ),
            ];
            if (double.IsFinite(Evaluate(start, constraints) + constraints.Sum()))
            {
                return start;
            }
        }

        using var plain = new ForwardRun(_run.Plan, _monitor);
        plain.Evaluate(start);
        return start;
    }
}
