namespace CouplingEngine.Numerics.Optimization;

/// <summary>How an optimization ended.</summary>
public enum SolverStatus
{
    /// <summary>The point is feasible and a local minimum.</summary>
    Optimal,

    /// <summary>The largest constraint was minimized, and is still positive.</summary>
    Infeasible,

    /// <summary>The solver stopped before it could say either.</summary>
    NotConverged,
}

/// <summary>
/// Where <see cref="NonlinearSolver"/> ended. If the program is infeasible, this is the point at which the largest
/// constraint is least. The multipliers then belong to that problem and sum to 1, so that Σ multiplier × constraint is
/// the least violation.
/// </summary>
/// <param name="Multipliers">
/// For each constraint, how much the objective falls per unit that it is relaxed; never negative.
/// </param>
internal sealed record Solution(
    SolverStatus Status,
    double[] Point,
    double Objective,
    double[] Constraints,
    double[] Multipliers
)
{
    /// <summary>Why the solver stopped, in more detail than <see cref="Status"/>.</summary>
    public SolverStop Stop { get; init; } =
        Status switch
        {
            SolverStatus.Optimal => SolverStop.Converged,
            SolverStatus.Infeasible => SolverStop.Infeasible,
            _ => SolverStop.NoProgress,
        };

    /// <summary>
    /// At the edge of the domain, a sentence on what fails beyond it. A caller who knows the model sets it.
    /// </summary>
    public string? Obstacle { get; init; }

    /// <summary>An estimate of how far the objective is from its optimum.</summary>
    public double ObjectiveError { get; init; }

    public int Iterations { get; init; }

    /// <summary>How often the program was evaluated.</summary>
    public int Evaluations { get; init; }

    /// <summary>How often it was differentiated.</summary>
    public int Gradients { get; init; }

    public static SolverStatus StatusOf(SolverStop stop) =>
        stop switch
        {
            SolverStop.Converged or SolverStop.ConvergedAtKink => SolverStatus.Optimal,
            SolverStop.Infeasible => SolverStatus.Infeasible,
            _ => SolverStatus.NotConverged,
        };

    /// <summary>A start for a similar program.</summary>
    public WarmStart ToWarmStart() => new(Point, Status == SolverStatus.Optimal ? Multipliers : []);
}

/// <summary>
/// What an earlier solution passes on to a similar program. An array whose length does not fit the program is ignored.
/// The scales of the variables are not passed on: they cost only a few gradients, and those of another discount rate
/// could make unconverged variables look converged.
/// </summary>
public sealed record WarmStart(double[] Point, double[] Multipliers);
