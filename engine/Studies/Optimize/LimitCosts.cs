using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Optimize;

/// <summary>Solves a problem again with the modules' own limits, and at most one entry of the config's.</summary>
/// <param name="kept">Those limits.</param>
internal delegate Task<Optimum> RelaxedSolver(LimitKeys? keptEntry, Limit[] kept);

/// <summary>What the limits of an optimization cost, found by solving it again without some of them.</summary>
/// <param name="SingleEntries">Where several entries bind, the optimum with each of them alone.</param>
internal sealed record LimitCosts(PolicyCost Total, List<SingleEntryOptimum> SingleEntries)
{
    /// <summary>Null if there is no optimum without the limits.</summary>
    /// <param name="optimum">The optimum within all limits.</param>
    public static async Task<LimitCosts?> FindAsync(
        PolicyQuestion question,
        IndependentVariable[] policy,
        Optimum optimum,
        RelaxedSolver solve,
        StudyContext context
    )
    {
        LimitKeys[] binding = Limit.EntriesOf(optimum.BindingLimits);
        Optimum? unlimited = binding.Length == 0 ? optimum : await TrySolveAsync(keptEntry: null);
        if (unlimited is null)
        {
            return null;
        }

        Solution solution = unlimited.Solution;
        var prices = ConsumptionValue.Measure(unlimited.Model, question.Goal, policy, solution.Point, context.Monitor);
        var total = new PolicyCost(question.Model, question.Goal, solution.Objective, prices);

        List<SingleEntryOptimum> singleEntries = [];
        foreach (LimitKeys entry in binding.Length < 2 || context.IsNested ? [] : binding)
        {
            Optimum? alone = await TrySolveAsync(entry);
            singleEntries.Add(SingleEntryOptimum.For(question.Keys, entry, alone?.Solution.Objective));
        }

        return new LimitCosts(total, singleEntries);

        async Task<Optimum?> TrySolveAsync(LimitKeys? keptEntry)
        {
            try
            {
                Optimum found = await solve(keptEntry, Limit.Relax(optimum.Limits, keptEntry));
                return found.Solution.Status == SolverStatus.Optimal && found.FloorWarning is null ? found : null;
            }
            catch (Exception error) when (error is RunException or NoGuideException)
            {
                // A limit may be all that keeps a module within its range. The answer within the limits stands.
                return null;
            }
        }
    }
}
