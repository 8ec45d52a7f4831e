namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Finds a local minimum of a smooth program by limited-memory sequential quadratic programming (Han 1977; Powell
/// 1978). It finds the scales of the variables itself, and a step costs time in proportion to their number.
/// docs/solvers.md describes it. This class chooses the starts and restores feasibility, and
/// <see cref="SequentialQuadratic"/> descends from each start.
/// </summary>
internal sealed class NonlinearSolver
{
    /// <summary>How often, for each start, the least violation is sought after a descent is stuck outside.</summary>
    private const int MaxRestorations = 5;

    private readonly INonlinearProgram _program;
    private readonly SolverOptions _options;
    private readonly CancellationToken _cancellation;

    // The work of all descents together.
    private int _iterations;
    private int _evaluations;
    private int _gradients;

    private NonlinearSolver(INonlinearProgram program, SolverOptions options, CancellationToken cancellation)
    {
        _program = program;
        _options = options;
        _cancellation = cancellation;
    }

    /// <param name="start">It is moved within the bounds, and need not be feasible.</param>
    public static Solution Minimize(
        INonlinearProgram program,
        ReadOnlySpan<double> start,
        SolverOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new SolverOptions();
        CheckStart(program, start);

        var solver = new NonlinearSolver(program, options, cancellation);
        WarmStart? warmStart = options.WarmStart;
        if (warmStart is not null && warmStart.Point.Length == start.Length)
        {
            Solution fromWarmStart = solver.SolveFrom(warmStart);
            if (fromWarmStart.Status != SolverStatus.NotConverged)
            {
                return solver.WithTotalWork(fromWarmStart);
            }
        }

        Solution fromColdStart = solver.SolveFrom(ColdStart(start.ToArray()));
        return solver.WithTotalWork(fromColdStart);
    }

    private static WarmStart ColdStart(double[] point) => new(point, Multipliers: []);

    private static void CheckStart(INonlinearProgram program, ReadOnlySpan<double> start)
    {
        ReadOnlySpan<double> lower = program.Lower;
        ReadOnlySpan<double> upper = program.Upper;
        if (lower.Length != start.Length || upper.Length != start.Length)
        {
            throw new ArgumentException(
                $"The start has {start.Length} numbers, but the program has {lower.Length} variables.",
                nameof(start)
            );
        }

        for (int i = 0; i < start.Length; i++)
        {
            bool areBoundsOrdered = lower[i] <= upper[i];
            if (!areBoundsOrdered || !double.IsFinite(start[i]))
            {
                throw new ArgumentException(
                    $"Variable {i} needs a finite start and ordered bounds, not {start[i]} in [{lower[i]}, {upper[i]}]."
                );
            }
        }
    }

    /// <summary>
    /// Descends. When that is stuck outside the constraints, it seeks their least violation and, if there is none left,
    /// descends again.
    /// </summary>
    private Solution SolveFrom(WarmStart start)
    {
        int lastIteration = _iterations + _options.MaxIterations;
        Solution solution = Descend(_program, start, lastIteration);
        for (int round = 0; round < MaxRestorations && solution.Status == SolverStatus.Infeasible; round++)
        {
            Solution restoration = MinimizeViolation(solution, lastIteration);
            solution = InOriginalProgram(restoration);
            if (solution.Constraints.Max() <= _options.FeasibilityTolerance)
            {
                solution = Descend(_program, ColdStart(solution.Point), lastIteration);
            }
            else if (restoration.Status == SolverStatus.Optimal)
            {
                return solution;
            }
        }

        if (solution.Status != SolverStatus.Infeasible)
        {
            return solution;
        }

        // The least violation was not found, so nothing is known about feasibility.
        SolverStop stop = _iterations >= lastIteration ? SolverStop.IterationLimit : SolverStop.NoProgress;
        return solution with { Status = SolverStatus.NotConverged, Stop = stop };
    }

    private Solution MinimizeViolation(Solution stuck, int lastIteration)
    {
        var leastViolation = new LeastViolation(_program, startViolation: stuck.Constraints.Max());
        WarmStart start = ColdStart([.. stuck.Point, LeastViolation.StartShare]);
        return Descend(leastViolation, start, lastIteration);
    }

    /// <summary>The solution to report if the end of a restoration is still infeasible.</summary>
    private Solution InOriginalProgram(Solution restoration)
    {
        double[] point = restoration.Point[..^1];
        double[] constraints = new double[_program.ConstraintCount];
        _evaluations++;
        double objective = _program.Evaluate(point, constraints);
        return new Solution(SolverStatus.Infeasible, point, objective, constraints, restoration.Multipliers)
        {
            ObjectiveError = restoration.ObjectiveError,
        };
    }

    /// <param name="lastIteration">The total count of iterations at which the descent has to end.</param>
    private Solution Descend(INonlinearProgram program, WarmStart start, int lastIteration)
    {
        var descent = new SequentialQuadratic(program, start, _options, _cancellation);
        Solution solution = descent.Run(maxIterations: lastIteration - _iterations);
        _iterations += solution.Iterations;
        _evaluations += solution.Evaluations;
        _gradients += solution.Gradients;
        return solution;
    }

    private Solution WithTotalWork(Solution solution) =>
        solution with
        {
            Iterations = _iterations,
            Evaluations = _evaluations,
            Gradients = _gradients,
        };
}
