using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>What the limits of an optimization cost, found by solving it again without some of them.</summary>
/// <param name="Alone">For each of several binding entries, the objective with that entry alone.</param>
internal sealed record LimitCosts(PolicyCost Total, List<(string Subcase, double? Objective)> Alone)
{
    /// <summary>Null if there is no optimum without the limits.</summary>
    /// <param name="limits">The config's and the modules' own, which always stay.</param>
    /// <param name="solution">The optimum within all of them.</param>
    public static LimitCosts? Of(
        Model model,
        OptimizeKeys keys,
        DecisionVariable[] decisions,
        Limit[] limits,
        Solution solution,
        StudyContext context
    )
    {
        Goal goal = keys.GoalIn(model);
        ProgressMonitor monitor = context.Monitor;
        LimitKeys[] binding =
        [
            .. limits
                .Where((_, i) => solution.Multipliers[i] > 0)
                .Select(limit => limit.Entry)
                .OfType<LimitKeys>()
                .Distinct(),
        ];
        if ((binding.Length == 0 ? solution : SolveWith(entry: null)) is not { } unlimited)
        {
            return null;
        }

        IndependentVariable[] independents = [.. decisions.Select(decision => decision.Independent)];
        var total = new PolicyCost(
            model,
            goal,
            unlimited.Objective,
            ConsumptionValue.At(model, goal, independents, unlimited.Point, monitor)
        );
        LimitKeys[] listed = binding.Length < 2 || context.IsNested ? [] : binding;
        return new LimitCosts(
            total,
            [.. listed.Select(entry => (PolicyCost.SubcaseOf(keys, entry), SolveWith(entry)?.Objective))]
        );

        Solution? SolveWith(LimitKeys? entry)
        {
            try
            {
                return OptimumWith(entry, model, goal, decisions, limits, solution.Point, monitor, keys.MaxIterations);
            }
            catch (RunException)
            {
                // A limit may be all that keeps a module within its range. The answer within the limits stands.
                return null;
            }
        }
    }

    /// <summary>The optimum within the modules' own limits and those of at most one entry; null if the solver finds none.</summary>
    public static Solution? OptimumWith(
        LimitKeys? entry,
        Model model,
        Goal goal,
        DecisionVariable[] decisions,
        IEnumerable<Limit> limits,
        double[] start,
        ProgressMonitor monitor,
        int? maxIterations = null
    )
    {
        Limit[] kept = [.. limits.Where(limit => limit.Entry is null || limit.Entry == entry)];
        using var problem = new PolicyProblem(model, decisions, [goal.Term], kept, monitor);
        Solution found = problem.Solve(new WarmStart(start, []), monitor.Cancellation, maxIterations);
        return found.Status == SolverStatus.Optimal ? found : null;
    }
}
