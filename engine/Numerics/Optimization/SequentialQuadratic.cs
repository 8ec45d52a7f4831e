namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// One descent by sequential quadratic programming (Han 1977; Powell 1978). Each step minimizes a quadratic model of
/// the Lagrangian within the linearized constraints of a <see cref="WorkingSet"/>, and a line search decides how much
/// of it to take. Where that stalls, <see cref="ProximalBundle"/> takes over for a while.
/// </summary>
internal sealed class SequentialQuadratic
{
    /// <summary>The most steps that may fail before the smooth descent gives up.</summary>
    private const int MaxFailures = 8;

    /// <summary>
    /// The most that may fail in a row. After the first, the curvature is estimated afresh; after the last, it is also
    /// leveled.
    /// </summary>
    private const int MaxFailuresInARow = 2;

    /// <summary>How many steps the bundle method takes at a time.</summary>
    private const int MaxBundleSteps = 100;

    /// <summary>The descent ends when the bundle method has failed this often.</summary>
    private const int MaxBundleFailures = 2;

    /// <summary>In multiples of the feasibility tolerance: a violation that one linearized step removes.</summary>
    private const double NearlyFeasibleTolerances = 1000;

    // A probe for curvature moves a variable by a third of the root of the tolerance, within these shares of its size.
    private const double MinProbeLength = 1e-6;
    private const double MaxProbeLength = 1e-2;

    private readonly SolverOptions _options;
    private readonly CountingEvaluator _evaluator;
    private readonly WorkingSet _workingSet;
    private readonly Scaling _scaling;
    private readonly QuasiNewtonMatrix _hessian;
    private readonly QuadraticProgram _quadraticProgram;
    private readonly StepProposer _proposer;
    private readonly LineSearch _lineSearch;
    private readonly ConvergenceTest _convergence;

    private Iterate _current;
    private double[] _multipliers;
    private double _objectiveError = double.PositiveInfinity;
    private int _iterations;

    public SequentialQuadratic(
        INonlinearProgram program,
        WarmStart start,
        SolverOptions options,
        CancellationToken cancellation
    )
    {
        int constraintCount = program.ConstraintCount;
        double probeLength = Math.Clamp(Math.Sqrt(options.Tolerance) / 3, MinProbeLength, MaxProbeLength);

        _options = options;
        _evaluator = new CountingEvaluator(program, cancellation);
        _workingSet = new WorkingSet(_evaluator, options.FeasibilityTolerance);
        _scaling = new Scaling(_evaluator, probeLength);
        _hessian = new QuasiNewtonMatrix(start.Point.Length);
        _quadraticProgram = new QuadraticProgram(_evaluator.Bounds, _hessian, options.FeasibilityTolerance);
        _proposer = new StepProposer(_quadraticProgram, _evaluator.Bounds, options.FeasibilityTolerance);
        _lineSearch = new LineSearch(_evaluator, constraintCount);
        _convergence = new ConvergenceTest(_evaluator, _scaling, options);

        _current = _evaluator.EvaluateStart(start.Point);
        _multipliers = start.Multipliers.Length == constraintCount ? start.Multipliers : new double[constraintCount];
    }

    private bool IsInfeasible => _current.Violation > _options.FeasibilityTolerance;

    private bool IsNearlyFeasible => _current.Violation <= NearlyFeasibleTolerances * _options.FeasibilityTolerance;

    /// <summary>
    /// Descends until it converges or cannot go on. Here <see cref="SolverStatus.Infeasible"/> means only that it is
    /// stuck at an infeasible point.
    /// </summary>
    public Solution Run(int maxIterations)
    {
        bool canStart = _evaluator.HasFiniteValuesAndSlopes(_current, _multipliers);
        SolverStop stop = canStart ? Descend(maxIterations) : SolverStop.NoFiniteStart;
        SolverStatus status = Solution.StatusOf(stop);
        return new Solution(status, _current.Point, _current.Objective, _current.Constraints, _multipliers)
        {
            Stop = stop,
            ObjectiveError = _objectiveError,
            Iterations = _iterations,
            Evaluations = _evaluator.Evaluations,
            Gradients = _evaluator.Gradients,
        };
    }

    /// <summary>Alternates between the smooth descent and the bundle method.</summary>
    private SolverStop Descend(int maxIterations)
    {
        int bundleFailures = 0;
        while (true)
        {
            SolverStop smoothStop = DescendWhileSmooth(maxIterations);
            if (smoothStop != SolverStop.NoProgress)
            {
                return smoothStop;
            }

            int outsideDomainBefore = _evaluator.EvaluationsOutsideDomain;
            SolverStop bundleStop = CrossKinks(maxIterations);
            if (bundleStop == SolverStop.ConvergedAtKink)
            {
                return bundleStop;
            }

            if (bundleStop == SolverStop.NoProgress)
            {
                bundleFailures++;
            }

            if (bundleFailures == MaxBundleFailures)
            {
                bool leftDomain = _evaluator.EvaluationsOutsideDomain > outsideDomainBefore;
                SolverStop obstacle = leftDomain ? SolverStop.EdgeOfDomain : SolverStop.NoProgress;
                return IsInfeasible ? SolverStop.Infeasible : obstacle;
            }
        }
    }

    /// <summary>Takes steps as long as the functions behave as smooth ones.</summary>
    private SolverStop DescendWhileSmooth(int maxIterations)
    {
        var stepLengths = new StepLengthMonitor();
        int failures = 0;
        int failuresInARow = 0;
        while (_iterations < maxIterations)
        {
            UpdateModel(stepLengths.MoveLimit, levelCurvature: failuresInARow == MaxFailuresInARow);
            QuadraticStep? proposal = _proposer.Propose(_current, _multipliers);
            if (proposal is not null && CheckConvergence(proposal))
            {
                _multipliers = proposal.Multipliers;
                return SolverStop.Converged;
            }

            if (stepLengths.IsStalling)
            {
                return IsNearlyFeasible ? SolverStop.NoProgress : SolverStop.Infeasible;
            }

            if (proposal is not null && TryStep(proposal, stepLengths))
            {
                _iterations++;
                failuresInARow = 0;
                continue;
            }

            failures++;
            failuresInARow++;
            if (failuresInARow > MaxFailuresInARow || failures > MaxFailures)
            {
                return IsInfeasible ? SolverStop.Infeasible : SolverStop.NoProgress;
            }

            ForgetCurvature();
            stepLengths.LiftMoveLimit();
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

    /// <summary>Sets up the quadratic program at the current point.</summary>
    private void UpdateModel(double moveLimit, bool levelCurvature)
    {
        _workingSet.AddBroken(_current, trial: _current);
        _scaling.Update(_current, _multipliers);
        _hessian.Build(levelCurvature ? _scaling.LeveledCurvature(_current.Point) : _scaling.Curvature);
        _quadraticProgram.MoveLimit = moveLimit;
    }

    private void ForgetCurvature()
    {
        _scaling.Expire();
        _hessian.ForgetSteps();
    }

    private bool CheckConvergence(QuadraticStep proposal)
    {
        bool hasConverged = _convergence.Check(_current, proposal);
        _objectiveError = _convergence.ObjectiveError;
        return hasConverged;
    }

    private bool TryStep(QuadraticStep proposal, StepLengthMonitor stepLengths)
    {
        // A step that breaks constraints outside the working set is proposed again with them.
        Iterate endOfStep = EvaluateEndOf(proposal);
        while (endOfStep.IsFinite && _workingSet.AddBroken(_current, endOfStep))
        {
            if (_proposer.Propose(_current, _multipliers) is not { } revised)
            {
                return false;
            }

            proposal = revised;
            endOfStep = EvaluateEndOf(proposal);
        }

        if (_lineSearch.Search(_current, proposal, endOfStep, CorrectStep) is not { } next)
        {
            return false;
        }

        MoveTo(next, proposal, stepLengths);
        return true;

        double[]? CorrectStep(Iterate trial) => _proposer.CorrectStep(_current, _multipliers, proposal.Step, trial);
    }

    private Iterate EvaluateEndOf(QuadraticStep proposal) =>
        _evaluator.Evaluate(Vectors.Along(_current.Point, share: 1, proposal.Step));

    private void MoveTo(Iterate next, QuadraticStep proposal, StepLengthMonitor stepLengths)
    {
        _multipliers = proposal.Multipliers;
        double[] stepTaken = Vectors.Difference(next.Point, _current.Point);
        double[] gradientChange = _evaluator.LagrangianGradient(next, _multipliers);
        Vectors.Subtract(gradientChange, _evaluator.LagrangianGradient(_current, _multipliers));
        _hessian.RememberStep(stepTaken, gradientChange);
        _workingSet.CarryOver(_current, next);

        double proposedMove = _evaluator.Bounds.LargestMove(_current.Point, proposal.Step);
        double moveTaken = _evaluator.Bounds.LargestMove(_current.Point, stepTaken);
        stepLengths.Record(proposedMove, moveTaken, next.Objective);
        _current = next;
    }
}
