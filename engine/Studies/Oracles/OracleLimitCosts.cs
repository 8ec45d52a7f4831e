using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>What the limits of an oracle study cost together, and what each binding entry costs alone.</summary>
internal sealed class OracleLimitCosts
{
    /// <summary>
    /// The master has no multipliers for the impacts. Such a limit binds if the room that is left is at most this share
    /// of what the policy has changed.
    /// </summary>
    private const double BindingRoom = 0.05;

    private readonly Case _studyCase;
    private readonly Decomposition _cut;
    private readonly CapSearch _search;
    private readonly StudyContext _context;
    private readonly OracleCallCounts _effort;

    public OracleLimitCosts(
        Case studyCase,
        Decomposition cut,
        CapSearch search,
        StudyContext context,
        OracleCallCounts effort
    )
    {
        _studyCase = studyCase;
        _cut = cut;
        _search = search;
        _context = context;
        _effort = effort;

        // The run without caps still has the economy's own limits, so where one of those binds it is not the run without limits.
        EconomyReply uncapped = search.Uncapped;
        Solution? free = BindingInEconomy(uncapped).Any() ? SolveEconomy(entry: null) : null;
        double[] point = free?.Point ?? uncapped.Policy.Point;
        ConsumptionValue? value = ConsumptionValue.At(
            cut.Model,
            cut.Goal,
            cut.PolicyIndependents(context.Monitor),
            point,
            context.Monitor
        );
        Cost = new PolicyCost(cut.Model, cut.Goal, free?.Objective ?? uncapped.Value, value);
    }

    public PolicyCost Cost { get; }

    /// <summary>For each entry that binds, the objective with no other entry. Empty unless two or more bind.</summary>
    public async Task<List<(string Subcase, double? Objective)>> AloneAsync(double[] point, EconomyReply policy)
    {
        if (_cut.Keys.Limits.Length < 2 || _context.IsNested)
        {
            return [];
        }

        LimitKeys[] onImpacts = await BindingOnImpactsAsync(point, policy);
        LimitKeys[] binding = [.. _cut.Keys.Limits.Intersect(onImpacts.Concat(BindingInEconomy(policy)))];
        List<(string, double?)> alone = [];
        foreach (LimitKeys entry in binding.Length < 2 ? [] : binding)
        {
            double? objective = onImpacts.Contains(entry) ? await SearchAsync(entry) : SolveEconomy(entry)?.Objective;
            alone.Add((PolicyCost.SubcaseOf(_cut.Keys, entry), objective));
        }

        return alone;
    }

    /// <summary>The limits of an economy with its own solver only say which caps it can meet, so they have no cost.</summary>
    private IEnumerable<LimitKeys> BindingInEconomy(EconomyReply reply) =>
        _cut.Given is not null
            ? []
            : _cut
                .EconomyLimits.Where((_, i) => reply.Policy.Multipliers[i] > 0)
                .Select(limit => limit.Entry)
                .OfType<LimitKeys>();

    private async Task<LimitKeys[]> BindingOnImpactsAsync(double[] point, EconomyReply policy)
    {
        double[] excess = (await _search.Impacts.AskAsync(_search.CheckedAt(point, policy))).Excess;
        double[] atFirst = _search.Impacts.FirstExcess!;
        double Change(int limit) => Math.Abs(excess[limit] - atFirst[limit]);
        bool Binds(int limit) => Change(limit) > 0 && -excess[limit] <= BindingRoom * Change(limit);

        return
        [
            .. _cut
                .ImpactLimits.Where((_, limit) => Binds(limit))
                .Select(limit => limit.Entry)
                .OfType<LimitKeys>()
                .Distinct(),
        ];
    }

    /// <summary>Null if the solver finds no optimum.</summary>
    private Solution? SolveEconomy(LimitKeys? entry)
    {
        ProgressMonitor monitor = _context.Monitor;
        DecisionVariable[] decisions = DecisionVariable.All(_cut.Model, monitor);
        double[] start = _search.Uncapped.Policy.Point;
        return LimitCosts.OptimumWith(entry, _cut.Model, _cut.Goal, decisions, _cut.EconomyLimits, start, monitor);
    }

    /// <summary>Null if the master finds no optimum.</summary>
    private async Task<double?> SearchAsync(LimitKeys entry)
    {
        bool IsKept(LimitKeys other) =>
            other == entry || (_cut.Given is not null && _cut.EconomyLimits.Any(limit => limit.Entry == other));

        ConfigNode stated = _cut.Keys.NodeOf("limits");
        var kept = ConfigNode.Of(stated.Items.Where((_, i) => IsKept(_cut.Keys.Limits[i])), stated.Origin);
        try
        {
            CapSearch search = await CapSearch.FrameAsync(
                _studyCase.With("study.limits", kept),
                _context,
                _effort,
                isShown: false
            );
            AccpmResult found = await search.RunAsync();
            return found.Outcome == AccpmOutcome.GapClosed ? found.Value : null;
        }
        catch (OracleException)
        {
            return null;
        }
    }
}
