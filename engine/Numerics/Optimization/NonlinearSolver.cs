namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Finds a local minimum of a smooth program by limited-memory sequential quadratic programming. It finds the scales of the
/// variables itself, and a step costs time in proportion to their number. docs/solvers.md describes it.
/// </summary>
internal static class NonlinearSolver
{
    private const int MaxRestorations = 5;

    /// <param name="start">It is moved within the bounds, and need not be feasible.</param>
    public static Solution Minimize(
        INonlinearProgram program,
        ReadOnlySpan<double> start,
        SolverOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new SolverOptions();
        Check(program, start);
        var effort = new WorkCounts(options, cancellation);
        if (options.WarmStart is { } warm && warm.Point.Length == start.Length)
        {
            Solution solution = Solve(program, warm, effort);
            if (solution.Status != SolverStatus.NotConverged)
            {
                return effort.Stamp(solution);
            }
        }

        return effort.Stamp(Solve(program, Cold(start.ToArray()), effort));
    }

    private static WarmStart Cold(double[] point) => new(point, []);

    /// <summary>Descends; when that is stuck outside the constraints, seeks their least violation and, if it is none, descends again.</summary>
    private static Solution Solve(INonlinearProgram program, WarmStart start, WorkCounts effort)
    {
        int limit = effort.Iterations + effort.Options.MaxIterations;
        Solution solution = effort.Descend(program, start, limit);
        for (int count = 0; solution.Status == SolverStatus.Infeasible && count < MaxRestorations; count++)
        {
            var relaxed = new LeastViolation(program, solution.Constraints.Max());
            Solution least = effort.Descend(relaxed, Cold([.. solution.Point, 1]), limit);
            double[] point = least.Point[..^1],
                constraints = new double[program.ConstraintCount];
            double objective = effort.Evaluate(program, point, constraints);
            solution = new Solution(SolverStatus.Infeasible, point, objective, constraints, least.Multipliers)
            {
                ObjectiveError = least.ObjectiveError,
            };
            if (constraints.Max() <= effort.Options.FeasibilityTolerance)
            {
                solution = effort.Descend(program, Cold(point), limit);
            }
            else if (least.Status == SolverStatus.Optimal)
            {
                return solution;
            }
        }

        if (solution.Status != SolverStatus.Infeasible)
        {
            return solution;
        }

        // The least violation was not found, so nothing is known about feasibility.
        SolverStop stop = effort.Iterations >= limit ? SolverStop.IterationLimit : SolverStop.NoProgress;
        return solution with { Status = SolverStatus.NotConverged, Stop = stop };
    }

    private static void Check(INonlinearProgram program, ReadOnlySpan<double> start)
    {
        if (program.Lower.Length != start.Length || program.Upper.Length != start.Length)
        {
            throw new ArgumentException(
                $"The start has {start.Length} numbers, but the program has {program.Lower.Length} variables.",
                nameof(start)
            );
        }

        for (int i = 0; i < start.Length; i++)
        {
            if (!(program.Lower[i] <= program.Upper[i]) || !double.IsFinite(start[i]))
            {
                throw new ArgumentException(
                    $"Variable {i} needs a finite start and ordered bounds, not {start[i]} in [{program.Lower[i]}, {program.Upper[i]}]."
                );
            }
        }
    }

    /// <summary>Adds up the work of several descents.</summary>
    private sealed class WorkCounts(SolverOptions options, CancellationToken cancellation)
    {
        private int _evaluations,
            _gradients;

        public SolverOptions Options => options;

        public int Iterations { get; private set; }

        public Solution Descend(INonlinearProgram program, WarmStart start, int iterationLimit)
        {
            Solution solution = new SequentialQuadratic(program, start, options, cancellation).Run(
                iterationLimit - Iterations
            );
            Iterations += solution.Iterations;
            _evaluations += solution.Evaluations;
            _gradients += solution.Gradients;
            return solution;
        }

        public double Evaluate(INonlinearProgram program, double[] point, double[] constraints)
        {
            _evaluations++;
            return program.Evaluate(point, constraints);
        }

        public Solution Stamp(Solution solution) =>
            solution with
            {
                Iterations = Iterations,
                Evaluations = _evaluations,
                Gradients = _gradients,
            };
    }
}
