using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>What the limits of an optimization cost, found by solving it again without some of them.</summary>
/// <param name="SingleEntries">Where several entries bind, the optimum with each of them alone.</param>
internal sealed record LimitCosts(PolicyCost Total, List<SingleEntryOptimum> SingleEntries)
{
    /// <summary>Null if there is no optimum without the limits.</summary>
    /// <param name="limits">The config's limits, and the modules' own, which always stay.</param>
    /// <param name="solution">The optimum within all of them.</param>
    public static LimitCosts? Find(
        Model model,
        OptimizeKeys keys,
        DecisionVariable[] decisions,
        Limit[] limits,
        Solution solution,
        StudyContext context
    )
    {
        Goal goal = keys.ResolveGoal(model);
        ProgressMonitor monitor = context.Monitor;
        var relaxed = new RelaxedProblem(model, goal, decisions, limits, monitor);

        LimitKeys[] binding = Limit.EntriesOf(limits.Where((_, index) => solution.Multipliers[index] > 0));
        Solution? unlimited = binding.Length == 0 ? solution : TrySolve(keptEntry: null);
        if (unlimited is null)
        {
            return null;
        }

        IndependentVariable[] policy = [.. decisions.Select(decision => decision.Independent)];
        ConsumptionValue? prices = ConsumptionValue.Measure(model, goal, policy, unlimited.Point, monitor);
        var total = new PolicyCost(model, goal, unlimited.Objective, prices);
        if (binding.Length < 2 || context.IsNested)
        {
            return new LimitCosts(total, SingleEntries: []);
        }

        var singleEntries = binding.Select(entry => SingleEntryOptimum.For(keys, entry, TrySolve(entry)?.Objective));
        return new LimitCosts(total, [.. singleEntries]);

        Solution? TrySolve(LimitKeys? keptEntry)
        {
            try
            {
                return relaxed.Solve(keptEntry, solution.Point, keys.MaxIterations);
            }
            catch (RunException)
            {
                // A limit may be all that keeps a module within its range. The answer within the limits stands.
                return null;
            }
        }
    }
}
