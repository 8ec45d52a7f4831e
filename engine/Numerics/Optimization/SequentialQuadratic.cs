namespace CouplingEngine.Numerics.Optimization;

/// <summary>One descent by sequential quadratic programming. Only a working set of the constraints is differentiated.</summary>
internal sealed class SequentialQuadratic
{
    private const int MaxFailures = 8,
        MaxIdleSteps = 3;

    /// <summary>How many steps the bundle method takes at a time, and how often it may fail.</summary>
    private const int MaxBundleSteps = 100,
        MaxSetbacks = 2;

    /// <summary>In multiples of the feasibility tolerance: a violation that one linearized step removes.</summary>
    private const double NearlyFeasible = 1000;

    private readonly CountingEvaluator _evaluator;
    private readonly SolverOptions _options;
    private readonly Scaling _scaling;
    private readonly QuasiNewtonMatrix _hessian;
    private readonly QuadraticProgram _program;
    private readonly LineSearch _lineSearch;
    private Iterate _current;
    private double[] _multipliers;
    private double _objectiveError = double.PositiveInfinity;
    private int _iterations,
        _idleSteps;

    public SequentialQuadratic(
        INonlinearProgram program,
        WarmStart start,
        SolverOptions options,
        CancellationToken cancellation
    )
    {
        _options = options;
        _evaluator = new CountingEvaluator(program, cancellation);
        _scaling = new Scaling(_evaluator, probeLength: Math.Clamp(Math.Sqrt(options.Tolerance) / 3, 1e-6, 1e-2));
        _hessian = new QuasiNewtonMatrix(start.Point.Length);
        _program = new QuadraticProgram(_evaluator.Bounds, _hessian, options.FeasibilityTolerance);
        _lineSearch = new LineSearch(_evaluator, program.ConstraintCount);
        _current = _evaluator.EvaluateStart(start.Point);
        _multipliers =
            start.Multipliers.Length == program.ConstraintCount
                ? start.Multipliers
                : new double[program.ConstraintCount];
    }

    private bool IsInfeasible => _current.Violation > _options.FeasibilityTolerance;

    /// <summary>Descends until it converges or cannot go on. Here Infeasible means only that it is stuck at an infeasible point.</summary>
    public Solution Run(int maxIterations)
    {
        if (!_current.IsFinite || !Iterate.AllFinite(_evaluator.LagrangianGradient(_current, _multipliers)))
        {
            return Result(SolverStop.NoFiniteStart);
        }

        for (int setbacks = 0; ; )
        {
            SolverStop stop = Descend(maxIterations);
            if (stop != SolverStop.NoProgress)
            {
                return Result(stop);
            }

            int failuresBefore = _evaluator.Failures;
            stop = CrossKinks(maxIterations);
            if (stop == SolverStop.ConvergedAtKink)
            {
                return Result(stop);
            }

            if (stop == SolverStop.NoProgress && ++setbacks == MaxSetbacks)
            {
                SolverStop obstacle =
                    _evaluator.Failures > failuresBefore ? SolverStop.EdgeOfDomain : SolverStop.NoProgress;
                return Result(IsInfeasible ? SolverStop.Infeasible : obstacle);
            }
        }
    }

    /// <summary>Takes steps as long as the functions behave as smooth ones.</summary>
    private SolverStop Descend(int maxIterations)
    {
        var progress = new StepLengthMonitor();

        // After a failed step the curvature is estimated afresh; after a second in a row it is leveled.
        for (int failures = 0, inARow = 0; _iterations < maxIterations; )
        {
            WidenWorkingSet(_current);
            _scaling.Update(_current, _multipliers);
            _hessian.Build(inARow < 2 ? _scaling.Curvature : _scaling.Leveled(_current.Point));
            _program.MoveLimit = progress.MoveLimit;
            QuadraticStep? proposal = Propose();
            if (proposal is not null && HasConverged(proposal))
            {
                _multipliers = proposal.Multipliers;
                return SolverStop.Converged;
            }

            if (progress.IsCrawling)
            {
                bool isNearlyFeasible = _current.Violation <= NearlyFeasible * _options.FeasibilityTolerance;
                return isNearlyFeasible ? SolverStop.NoProgress : SolverStop.Infeasible;
            }

            if (proposal is not null && TryStep(proposal, progress))
            {
                _iterations++;
                inARow = 0;
            }
            else if (++inARow > 2 || ++failures > MaxFailures)
            {
                return IsInfeasible ? SolverStop.Infeasible : SolverStop.NoProgress;
            }
            else
            {
                ForgetCurvature();
                progress.LiftMoveLimit();
            }
        }

        return SolverStop.IterationLimit;
    }

    private SolverStop CrossKinks(int maxIterations)
    {
        var bundle = new ProximalBundle(_evaluator, _options, _current, _multipliers);
        SolverStop stop = bundle.Run(Math.Min(maxIterations - _iterations, MaxBundleSteps));
        _iterations += bundle.Iterations;
        _current = bundle.Center;
        _multipliers = bundle.Multipliers;
        _objectiveError = bundle.ObjectiveError;
        ForgetCurvature();
        return stop;
    }

    private void ForgetCurvature()
    {
        _scaling.Expire();
        _hessian.Forget();
    }

    private Solution Result(SolverStop stop) =>
        new(Solution.StatusOf(stop), _current.Point, _current.Objective, _current.Constraints, _multipliers)
        {
            Stop = stop,
            ObjectiveError = _objectiveError,
            Iterations = _iterations,
            Evaluations = _evaluator.Evaluations,
            Gradients = _evaluator.Gradients,
        };

    private bool WidenWorkingSet(Iterate trial) =>
        _evaluator.WidenWorkingSet(_current, trial, _options.FeasibilityTolerance);

    /// <summary>
    /// Far from the feasible set, the linearized constraints may be out of reach, or within reach only of absurd steps. The
    /// step then aims at a share of each violation, half of what could be removed (after Powell 1978).
    /// </summary>
    private QuadraticStep? Propose()
    {
        const double LeastAim = 1.0 / 32;
        QuadraticStep? full = Aim(1);
        if (
            _current.Violation <= _options.FeasibilityTolerance
            || (full is not null && (IsShort(full.Step) || Aim(2) is not null))
        )
        {
            return full;
        }

        double reachable = 1;
        for (QuadraticStep? proposal = full; proposal is null; proposal = Aim(reachable))
        {
            if ((reachable /= 2) < LeastAim)
            {
                return null;
            }
        }

        return Aim(reachable / 2);
    }

    private QuadraticStep? Aim(double share)
    {
        double[] values = new double[_multipliers.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = _current.Constraints[j] * (_current.Constraints[j] > 0 ? share : 1);
        }

        return _program.Solve(_current, values, _multipliers);
    }

    private bool IsShort(double[] step)
    {
        for (int i = 0; i < step.Length; i++)
        {
            if (Math.Abs(step[i]) > 0.1 * _evaluator.Size(_current.Point, i))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryStep(QuadraticStep proposal, StepLengthMonitor progress)
    {
        Iterate trial = _evaluator.Evaluate(LineSearch.Along(_current.Point, 1, proposal.Step));
        while (trial.IsFinite && WidenWorkingSet(trial))
        {
            if (Propose() is not { } wider)
            {
                return false;
            }

            proposal = wider;
            trial = _evaluator.Evaluate(LineSearch.Along(_current.Point, 1, proposal.Step));
        }

        if (_lineSearch.Search(_current, proposal, trial, end => Correct(proposal, end)) is not { } next)
        {
            return false;
        }

        _multipliers = proposal.Multipliers;
        double[] step = LineSearch.Along(next.Point, -1, _current.Point),
            change = _evaluator.LagrangianGradient(next, _multipliers);
        Vectors.AddScaled(change, -1, _evaluator.LagrangianGradient(_current, _multipliers));
        _hessian.Remember(step, change);
        _evaluator.CarryWorkingSet(_current, next);

        Bounds bounds = _evaluator.Bounds;
        double proposedMove = bounds.LargestMove(_current.Point, proposal.Step);
        progress.Record(proposedMove, bounds.LargestMove(_current.Point, step), next.Objective);
        _current = next;
        return true;
    }

    /// <summary>The second-order correction (Fletcher 1982), without which curved constraints can refuse a good step.</summary>
    private double[]? Correct(QuadraticStep proposal, Iterate end)
    {
        double[] values = new double[_multipliers.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = _current.Normals[j] is { } normal ? end.Constraints[j] - Vectors.Dot(normal, proposal.Step) : 0;
        }

        return IsShort(proposal.Step) ? _program.Solve(_current, values, _multipliers)?.Step : null;
    }

    /// <summary>
    /// The point is feasible, and no variable would move: neither by the proposed step nor, lest the remembered curvature be
    /// too large, by a step down the scaled gradient.
    /// </summary>
    private bool HasConverged(QuadraticStep proposal)
    {
        // Rounding in the weightiest variable limits how well the others can be found.
        const double Resolution = 1e-12;
        double[] point = _current.Point,
            curvature = _scaling.Curvature,
            gradient = _evaluator.LagrangianGradient(_current, proposal.Multipliers);
        _objectiveError = Math.Abs(Vectors.Dot(gradient, proposal.Step)) + 1e-14 * Math.Abs(_current.Objective);
        for (int j = 0; j < _multipliers.Length; j++)
        {
            _objectiveError += proposal.Multipliers[j] * Math.Abs(_current.Constraints[j]);
        }

        bool feasible = _current.Violation <= _options.FeasibilityTolerance;
        _idleSteps =
            feasible && _objectiveError < _options.ObjectiveTolerance * Math.Abs(_current.Objective)
                ? _idleSteps + 1
                : 0;
        if (_idleSteps >= MaxIdleSteps)
        {
            return true;
        }

        double weightiest = _scaling.LargestWeight(point);
        for (int i = 0; i < point.Length; i++)
        {
            double tolerance = Math.Max(
                _options.Tolerance * _evaluator.Size(point, i),
                Resolution * weightiest / Math.Sqrt(curvature[i])
            );
            double downhill =
                Math.Clamp(point[i] - gradient[i] / curvature[i], _evaluator.Lower[i], _evaluator.Upper[i]) - point[i];
            if (Math.Abs(proposal.Step[i]) > tolerance || Math.Abs(downhill) > 10 * tolerance)
            {
                return false;
            }
        }

        return feasible;
    }
}
