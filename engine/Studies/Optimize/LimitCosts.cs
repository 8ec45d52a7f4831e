using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>What the limits of an optimization cost, found by solving it again without some of them.</summary>
/// <param name="Alone">For each of several binding entries, the objective with that entry alone.</param>
internal sealed record LimitCosts(PolicyCost Total, List<(string Subcase, double? Objective)> Alone)
{
    /// <summary>Null if there is no optimum without the limits.</summary>
    /// <param name="limits">The config's and the modules' own, which always stay.</param>
    /// <param name="solution">The optimum within all of them.</param>
    public static LimitCosts? Of(Model model, OptimizeKeys keys, Decision[] decisions, Limit[] limits, Solution solution, StudyContext context)
    {
        Goal goal = keys.GoalIn(model);
        Supervision supervision = context.Supervision;
        LimitKeys[] binding = [.. limits.Where((_, i) => solution.Multipliers[i] > 0).Select(limit => limit.Entry).OfType<LimitKeys>().Distinct()];
        if ((binding.Length == 0 ? solution : SolveWith(entry: null)) is not { } unlimited)
        {
            return null;
        }

        Lever[] levers = [.. decisions.Select(decision => decision.Lever)];
        var total = new PolicyCost(model, goal, unlimited.Objective, ConsumptionValue.At(model, goal, levers, unlimited.Point, supervision));
        LimitKeys[] listed = binding.Length < 2 || context.IsNested ? [] : binding;
        return new LimitCosts(total, [.. listed.Select(entry => (PolicyCost.SubcaseOf(keys, entry), SolveWith(entry)?.Objective))]);

        Solution? SolveWith(LimitKeys? entry)
        {
            try
            {
                return OptimumWith(entry, model, goal, decisions, limits, solution.Point, supervision, keys.MaxIterations);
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
        Decision[] decisions,
        IEnumerable<Limit> limits,
        double[] start,
        Supervision supervision,
        int? maxIterations = null)
    {
        Limit[] kept = [.. limits.Where(limit => limit.Entry is null || limit.Entry == entry)];
        using var problem = new PolicyProblem(model, decisions, [goal.Term], kept, supervision);
        Solution found = problem.Solve(new WarmStart(start, []), supervision.Cancellation, maxIterations);
        return found.Status == SolverStatus.Optimal ? found : null;
    }
}
