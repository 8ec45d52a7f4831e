using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>One search for the best caps: the box, the two oracles and the master that asks them.</summary>
internal sealed class CapSearch
{
    private CapSearch(
        Decomposition cut,
        EconomyOracle economy,
        EconomyReply uncapped,
        CapSpace space,
        ImpactOracle impacts,
        Master master,
        QueryLog log
    )
    {
        Cut = cut;
        Economy = economy;
        Uncapped = uncapped;
        Space = space;
        Impacts = impacts;
        Slopes = new ImpactSlopes(cut, space, impacts);
        Master = master;
        Log = log;
    }

    public Decomposition Cut { get; }

    public EconomyOracle Economy { get; }

    public EconomyReply Uncapped { get; }

    public CapSpace Space { get; }

    public ImpactOracle Impacts { get; }

    public ImpactSlopes Slopes { get; }

    public Master Master { get; }

    public QueryLog Log { get; }

    /// <summary>Whether the answer's limits were checked on the economy's own path, and not on straight lines through the caps.</summary>
    public bool EndedOnOwnPath { get; private set; }

    /// <summary>Asks the economy for its paths without caps and at the lowest, which bound the search.</summary>
    /// <param name="isShown">Whether the observer sees each query.</param>
    /// <exception cref="EconomyInfeasibleException">The economy cannot meet its own limits.</exception>
    public static async Task<CapSearch> FrameAsync(
        Case studyCase,
        StudyContext context,
        OracleCallCounts effort,
        bool isShown = true
    )
    {
        Case searched = AreaLimits.WithMatchingShares(studyCase, ((OracleStudy)studyCase.Study).Cut.ImpactLimits);
        Decomposition cut = ((OracleStudy)searched.Study).Cut;
        BusClient bus = await context.ConnectAsync(searched);
        EconomyOracle economy = effort.Count(new EconomyOracle(bus, context.Monitor));
        EconomyReply uncapped = await economy.AskAsync(EconomyQuestion.Uncapped);
        if (uncapped.Status == SolverStatus.Infeasible)
        {
            throw new EconomyInfeasibleException(uncapped.Excess);
        }

        EconomyReply lowest = await economy.AskAsync(EconomyQuestion.Lowest);
        var space = new CapSpace(
            cut.Keys.Coupling,
            cut.Years,
            cut.AtMilestones(lowest.Path),
            cut.AtMilestones(uncapped.Path)
        );
        ImpactOracle impacts = effort.Count(new ImpactOracle(cut, space, uncapped.Path[0], bus, context.Monitor));
        var master = new Master(cut.Keys, space, economy, uncapped.Value, context.Monitor.Cancellation);
        QueryLog log = effort.Count(new QueryLog(cut, space, isShown ? context.Observer : null));
        return new CapSearch(cut, economy, uncapped, space, impacts, master, log);
    }

    /// <summary>Works on a response model where that is worth it, and on the real impacts where it is not or fails.</summary>
    public async Task<AccpmResult> RunAsync()
    {
        double[] start = Space.Start;
        // Between caps that skip periods the economy leaves the straight lines, which only the response model corrects for.
        if (Cut.Keys.WarmStart ?? (!Slopes.IsExact || (Cut.JudgesOwnPath && !Cut.CapsEveryPeriod)))
        {
            var onModel = new ResponseSearch(this);
            if (await onModel.RunAsync() is { } found)
            {
                EndedOnOwnPath = Cut.JudgesOwnPath;
                return found;
            }

            start = onModel.Best?.Point ?? start;
        }

        if (Slopes.UsesSteps)
        {
            Slopes.UseDifferences("the response model was no guide");
        }

        return await Master.OnImpactsAsync(start, Impacts, Slopes, Log);
    }

    /// <summary>The economy's best policy under the caps at a point.</summary>
    public Task<EconomyReply> PolicyAtAsync(double[] point) =>
        Economy.AskAsync(EconomyQuestion.Capped, Space.CapsAt(point));

    /// <summary>The run that confirmed the answer at <paramref name="point"/>.</summary>
    public ImpactQuery CheckedAt(double[] point, EconomyReply policy) =>
        EndedOnOwnPath ? Impacts.Along(policy.Path) : Impacts.Through(point);
}
