using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>One search for the best caps: their ranges, the two oracles, and the master that asks them.</summary>
internal sealed class CapSearch
{
    private CapSearch(
        Decomposition split,
        EconomyOracle economy,
        EconomyReply uncapped,
        CapSpace space,
        ImpactOracle impacts,
        Master master,
        QueryLog log
    )
    {
        Split = split;
        Economy = economy;
        Uncapped = uncapped;
        Space = space;
        Impacts = impacts;
        Slopes = new ImpactSlopes(split, space, impacts);
        Master = master;
        Log = log;
    }

    public Decomposition Split { get; }

    public EconomyOracle Economy { get; }

    /// <summary>The economy's best policy without caps.</summary>
    public EconomyReply Uncapped { get; }

    public CapSpace Space { get; }

    public ImpactOracle Impacts { get; }

    public ImpactSlopes Slopes { get; }

    public Master Master { get; }

    public QueryLog Log { get; }

    /// <summary>
    /// Whether the answer's limits were checked on the economy's own path, and not on straight lines through the caps.
    /// </summary>
    public bool EndedOnOwnPath { get; private set; }

    /// <summary>Asks the economy for its path without caps and for its lowest path, which bound the search.</summary>
    /// <param name="showsQueries">Whether the observer sees each query.</param>
    /// <exception cref="EconomyInfeasibleException">The economy cannot meet its own limits.</exception>
    public static async Task<CapSearch> PrepareAsync(
        Case studyCase,
        StudyContext context,
        OracleCallCounts counts,
        bool showsQueries
    )
    {
        ProgressMonitor monitor = context.Monitor;
        Case searchedCase = AreaLimits.WithMatchingShares(studyCase, OracleStudy.SplitOf(studyCase).ImpactLimits);
        Decomposition split = OracleStudy.SplitOf(searchedCase);
        BusClient bus = await context.ConnectAsync(searchedCase);

        HeavyEconomy? heavy = split.Heavy is null ? null : await HeavyEconomy.CreateAsync(searchedCase, context);
        var economy = new EconomyOracle(bus, heavy, monitor);
        counts.Track(economy);
        EconomyReply uncapped = await economy.AskUncappedAsync();
        if (uncapped.Status == SolverStatus.Infeasible)
        {
            throw new EconomyInfeasibleException(uncapped.Excess);
        }

        EconomyReply lowest = await economy.AskLowestAsync();
        double[] lowestCaps = split.Coupling.AtMilestones(lowest.Path);
        double[] highestCaps = split.Coupling.AtMilestones(uncapped.Path);
        var space = new CapSpace(split.Keys.Coupling, split.Coupling.Years, lowestCaps, highestCaps);

        var impacts = new ImpactOracle(split, space, initialValue: uncapped.Path[0], bus, monitor);
        counts.Track(impacts);

        var master = new Master(split.Keys, space, economy, uncapped.Value, monitor.Cancellation);
        var log = new QueryLog(split, space, showsQueries ? context.Observer : null);
        counts.Track(log);
        return new CapSearch(split, economy, uncapped, space, impacts, master, log);
    }

    /// <summary>
    /// Works on a response model where that is worth it, and on the real impacts where it is not or fails.
    /// </summary>
    public async Task<AccpmResult> RunAsync()
    {
        double[] start = Space.Start;
        if (WantsResponseModel())
        {
            var responseSearch = new ResponseSearch(this);
            AccpmResult? found = await responseSearch.RunAsync();
            if (found is not null)
            {
                EndedOnOwnPath = Split.Coupling.ChecksOwnPath;
                return found;
            }

            start = responseSearch.Best?.Point ?? start;
        }

        if (Slopes.UsesSteps)
        {
            Slopes.UseDifferences("the response model was no guide");
        }

        return await Master.SolveOnImpactsAsync(start, Impacts, Slopes, Log);
    }

    /// <summary>The economy's best policy under the caps at a point.</summary>
    public Task<EconomyReply> PolicyAtAsync(double[] point) => Economy.AskCappedAsync(Space.CapsAt(point));

    /// <summary>The same, as the real modules run it.</summary>
    public Task<EconomyReply> RealPolicyAtAsync(double[] point) =>
        Economy.AskConfirmedAsync(Space.CapsAt(point), Master.Tolerance);

    /// <summary>The run that confirmed the answer at <paramref name="point"/>.</summary>
    public ImpactQuery ConfirmingQuery(double[] point, EconomyReply policy) =>
        EndedOnOwnPath ? Impacts.QueryOnPath(policy.Path) : Impacts.QueryThroughCaps(point);

    private bool WantsResponseModel()
    {
        // Between caps that skip periods the economy leaves the straight lines, and only the response model corrects
        // for that.
        bool leavesStraightLines = Split.Coupling.ChecksOwnPath && !Split.Coupling.CapsEveryPeriod;
        bool needsRealRuns = Economy.Heavy is not null || Split.ImpactLimits.Length == 0;
        return Split.Keys.WarmStart ?? (!Slopes.IsExact || leavesStraightLines || needsRealRuns);
    }
}
