using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>An optimization that keeps the modules' own limits, and at most one entry of the config's.</summary>
/// <param name="limits">All limits of the problem as it was stated.</param>
internal sealed class RelaxedProblem(
    Model model,
    Goal goal,
    DecisionVariable[] decisions,
    Limit[] limits,
    ProgressMonitor monitor
)
{
    /// <summary>Null if the solver finds no optimum.</summary>
    public Solution? Solve(LimitKeys? keptEntry, double[] start, int? maxIterations = null)
    {
        Limit[] kept = Limit.Relax(limits, keptEntry);
        using var problem = new PolicyProblem(model, decisions, [goal.Term], kept, monitor);
        Solution found = problem.Solve(new WarmStart(start, Multipliers: []), monitor.Cancellation, maxIterations);
        return found.Status == SolverStatus.Optimal ? found : null;
    }
}
