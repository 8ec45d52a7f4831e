using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>Finds what the limits of an oracle study cost together, and what each binding entry costs alone.</summary>
/// <param name="search">The search that found the answer.</param>
internal sealed class OracleLimitCosts(Case studyCase, CapSearch search, StudyContext context, OracleCallCounts counts)
{
    /// <summary>
    /// The master has no multipliers for the impacts. Such a limit binds if the room that is left is at most this share
    /// of what the policy has changed.
    /// </summary>
    private const double BindingRoomShare = 0.05;

    private readonly Decomposition _split = OracleStudy.SplitOf(studyCase);

    /// <param name="point">The best caps, in the master's coordinates.</param>
    /// <param name="policy">The economy's best policy under them.</param>
    public async Task<LimitCosts> FindAsync(double[] point, EconomyReply policy)
    {
        PolicyCost total = await FindTotalAsync();
        return new LimitCosts(total, await SolveSingleEntriesAsync(point, policy));
    }

    private async Task<PolicyCost> FindTotalAsync()
    {
        // The run without caps still has the economy's own limits, so where one of those binds it is not the run
        // without limits.
        EconomyReply uncapped = search.Uncapped;
        Solution? unlimited = BindingOnEconomy(uncapped).Length > 0 ? await SolveEconomyAsync(keptEntry: null) : null;
        double[] policyValues = unlimited?.Point ?? uncapped.Policy.Point;
        double objective = unlimited?.Objective ?? uncapped.Value;

        IndependentVariable[] policy = _split.PolicyIndependents(context.Monitor);
        Model priced = search.Economy.Heavy?.RealRunOf(uncapped).Surrogate.Model ?? _split.Model;
        var prices = ConsumptionValue.Measure(priced, _split.Goal, policy, policyValues, context.Monitor);
        return new PolicyCost(_split.Model, _split.Goal, objective, prices);
    }

    /// <summary>For each entry that binds, the optimum with no other entry. Empty unless two or more bind.</summary>
    private async Task<List<SingleEntryOptimum>> SolveSingleEntriesAsync(double[] point, EconomyReply policy)
    {
        LimitKeys[] entries = _split.Keys.Limits;
        if (entries.Length < 2 || context.IsNested)
        {
            return [];
        }

        LimitKeys[] onImpacts = await BindingOnImpactsAsync(point, policy);
        LimitKeys[] onEconomy = BindingOnEconomy(policy);
        LimitKeys[] binding = [.. entries.Intersect(onImpacts.Concat(onEconomy))];
        if (binding.Length < 2)
        {
            return [];
        }

        List<SingleEntryOptimum> optima = [];
        foreach (LimitKeys entry in binding)
        {
            double? objective = onImpacts.Contains(entry)
                ? await SearchAsync(entry)
                : (await SolveEconomyAsync(entry))?.Objective;
            optima.Add(SingleEntryOptimum.For(_split.Keys, entry, objective));
        }

        return optima;
    }

    private LimitKeys[] BindingOnEconomy(EconomyReply reply)
    {
        // The limits of an economy with its own solver only say which caps it can meet, so they have no cost.
        if (_split.EconomySolvesItself)
        {
            return [];
        }

        return Limit.EntriesOf(_split.EconomyLimits.Where((_, index) => reply.Policy.Multipliers[index] > 0));
    }

    private async Task<LimitKeys[]> BindingOnImpactsAsync(double[] point, EconomyReply policy)
    {
        ImpactReply confirmed = await search.Impacts.AskAsync(search.ConfirmingQuery(point, policy));
        double[] firstExcess = search.Impacts.FirstExcess!;
        return Limit.EntriesOf(_split.ImpactLimits.Where((_, index) => Binds(index)));

        bool Binds(int limit)
        {
            double room = -confirmed.Excess[limit];
            double change = Math.Abs(confirmed.Excess[limit] - firstExcess[limit]);
            return change > 0 && room <= BindingRoomShare * change;
        }
    }

    /// <summary>The economy's optimum without caps and with at most one entry; null if the solver finds none.</summary>
    private async Task<Solution?> SolveEconomyAsync(LimitKeys? keptEntry)
    {
        Limit[] kept = Limit.Relax(_split.EconomyLimits, keptEntry);
        ProgressMonitor monitor = context.Monitor;
        Solution found;
        if (search.Economy.Heavy is { } heavy)
        {
            Surrogate start = heavy.RealRunOf(search.Uncapped).Surrogate;
            found = (await heavy.Optimizer.SolveAsync("fewer limits", kept, start)).AtAnchor.Solution;
        }
        else
        {
            using var problem = new PolicyProblem(
                _split.Model,
                _split.Decisions(monitor),
                [_split.Goal.Term],
                kept,
                monitor
            );
            found = problem.Solve(new WarmStart(search.Uncapped.Policy.Point, Multipliers: []), monitor.Cancellation);
        }

        return found.Status == SolverStatus.Optimal ? found : null;
    }

    /// <summary>
    /// The objective of a new search for caps with one entry alone; null if the master finds no optimum.
    /// </summary>
    private async Task<double?> SearchAsync(LimitKeys keptEntry)
    {
        Case relaxed = CaseWithOnly(keptEntry);
        try
        {
            CapSearch relaxedSearch = await CapSearch.PrepareAsync(relaxed, context, counts, showsQueries: false);
            AccpmResult found = await relaxedSearch.RunAsync();
            return found.Outcome == AccpmOutcome.GapClosed ? found.Value : null;
        }
        catch (Exception error) when (error is OracleException or NoGuideException)
        {
            return null;
        }
    }

    /// <summary>An economy with its own solver keeps its limits too, since they say which caps it can meet.</summary>
    private Case CaseWithOnly(LimitKeys keptEntry)
    {
        bool IsOnEconomy(LimitKeys entry) => _split.EconomyLimits.Any(limit => limit.Entry == entry);
        bool IsKept(LimitKeys entry) => entry == keptEntry || (_split.EconomySolvesItself && IsOnEconomy(entry));

        ConfigNode stated = _split.Keys.NodeOf("limits");
        var kept = stated.Items.Where((_, index) => IsKept(_split.Keys.Limits[index]));
        return studyCase.With("study.limits", ConfigNode.Of(kept, stated.Origin));
    }
}
