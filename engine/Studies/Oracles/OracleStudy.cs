using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The oracle method of Drouet et al. (2004): prepares the search, runs the master, and reports its answer.
/// </summary>
internal sealed class OracleStudy(Case studyCase, Decomposition split) : IStudy, IHeavyStudy
{
    public IEnumerable<string> TableNames =>
        Heavy is null ? [QueryLog.TableName] : [QueryLog.TableName, SearchLog.TableName];

    public HeavyModules? Heavy => split.Heavy;

    private Decomposition Split => split;

    /// <summary>How the model of a case is split. The case's study has to be this one.</summary>
    public static Decomposition SplitOf(Case oracleCase) => ((OracleStudy)oracleCase.Study).Split;

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        var counts = new OracleCallCounts();
        Table? queries = null;
        HeavyEconomy? heavy = null;
        StudyResult result;
        try
        {
            CapSearch search = await CapSearch.PrepareAsync(studyCase, context, counts, showsQueries: true);
            queries = search.Log.Table;
            heavy = search.Economy.Heavy;
            AccpmResult found = await search.RunAsync();
            result = await ReportAsync(search, found, context, counts);
            NoteSlopeMethod(result, search.Slopes);
            counts.AddTo(result);
        }
        catch (EconomyInfeasibleException error)
        {
            result = Infeasibility.Report(split.Model, split.EconomyLimits, error.LeastExcess, context.Monitor);
        }
        catch (NoGuideException error)
        {
            result = new StudyResult(Outcome.NotConverged, $"The economy oracle did not converge. {error.Message}");
        }
        catch (OracleException error)
        {
            string advice = "Narrow study.coupling.min and max, or look for extreme parameters.";
            result = new StudyResult(Outcome.NotConverged, $"{error.Message} {advice}");
        }

        result.Warnings.AddRange(ThresholdCheck.Warnings(split.Model, split.ImpactLimits));
        List<Chart> charts = new OracleCharts(split, result).Build(queries);
        result = result with { Charts = charts, Tables = queries is null ? [] : [queries] };
        if (heavy is null)
        {
            return result;
        }

        result.Charts.AddRange(HeavyReport.ResponseCharts(heavy.RealRunOf(heavy.Uncapped).Surrogate));
        return result.WithLog(heavy.Optimizer.Log);
    }

    public async Task PrepareStartAsync(StudyContext context)
    {
        try
        {
            using HeavyEconomy economy = await HeavyEconomy.CreateAsync(studyCase, context);
        }
        catch (EconomyInfeasibleException)
        {
            // There is then no answer to start from.
        }
    }

    private static RunWarning StepsNotUsedWarning(string reason) =>
        new(
            "study.slopes is not followed",
            $"The study asks for step responses, but took its slopes from differences, because {reason}. "
                + "Set study.slopes to \"differences\" to take them from the start."
        );

    private void NoteSlopeMethod(StudyResult result, ImpactSlopes slopes)
    {
        result.Notes["slopes"] = slopes.DescribeMethod();
        if (split.Keys.AsksForSteps && slopes.FallbackReason is not null)
        {
            result.Warnings.Add(StepsNotUsedWarning(slopes.FallbackReason));
        }
    }

    private async Task<StudyResult> ReportAsync(
        CapSearch search,
        AccpmResult found,
        StudyContext context,
        OracleCallCounts counts
    )
    {
        if (found.Outcome == AccpmOutcome.Infeasible)
        {
            return await ReportInfeasibleAsync(search, context.Monitor);
        }

        if (found.Outcome != AccpmOutcome.GapClosed || found.Point is null)
        {
            return ReportNotConverged(found);
        }

        double[] point = found.Point;
        ImpactOracle impacts = await ImpactsForResultsAsync(search, context, counts);
        EconomyReply policy = await search.RealPolicyAtAsync(point);
        double[] checkedPath = search.ConfirmingQuery(point, policy).Path;
        ImpactReply onCheckedPath = await impacts.AskForResultsAsync(checkedPath);
        ImpactReply onOwnPath = await impacts.AskForResultsAsync(policy.Path);
        double[] caps = search.EndedOnOwnPath ? split.Coupling.AtMilestones(policy.Path) : search.Space.CapsAt(point);
        var optimum = new CappedOptimum(found, policy, search.Uncapped, caps, checkedPath, onCheckedPath, onOwnPath);

        if (search.Economy.Heavy is { } heavy)
        {
            SmoothnessCheck.ThrowIfTooRough(heavy.RealRunOf(policy), heavy.Optimizer.Runs);
        }

        LimitCosts costs = await new OracleLimitCosts(studyCase, search, context, counts).FindAsync(point, policy);
        return new OracleReport(split, optimum, costs, search.Economy.Heavy).Build(context);
    }

    /// <summary>
    /// The search may have run on a case with another share for its quantile, but the results are the config's own.
    /// </summary>
    private async Task<ImpactOracle> ImpactsForResultsAsync(
        CapSearch search,
        StudyContext context,
        OracleCallCounts counts
    )
    {
        if (search.Split == split)
        {
            return search.Impacts;
        }

        BusClient bus = await context.ConnectAsync(studyCase);
        double initialValue = search.Uncapped.Path[0];
        var impacts = new ImpactOracle(split, search.Space, initialValue, bus, context.Monitor);
        counts.Track(impacts);
        return impacts;
    }

    private async Task<StudyResult> ReportInfeasibleAsync(CapSearch search, ProgressMonitor monitor)
    {
        double[] lowest = search.Space.LowestReachable;
        EconomyReply policy = await search.PolicyAtAsync(lowest);
        if (policy.Status == SolverStatus.Infeasible)
        {
            string summary = split.EconomySolvesItself
                ? "The economy cannot meet any caps that keep within the limits. Loosen a limit."
                : "The economy cannot meet even the highest caps. Raise study.coupling.max.";
            return new StudyResult(Outcome.Infeasible, summary);
        }

        double[] lowestPath = search.Impacts.QueryThroughCaps(lowest).Path;
        ImpactReply onLowestPath = await search.Impacts.AskForResultsAsync(lowestPath);
        double[] leastExcess = search.Split.StatedExcess(onLowestPath);
        return Infeasibility.Report(split.Model, split.ImpactLimits, leastExcess, monitor);
    }

    private StudyResult ReportNotConverged(AccpmResult found)
    {
        bool ranOutOfQueries = found.Outcome == AccpmOutcome.BudgetSpent;
        string cause = ranOutOfQueries ? $"spent its {split.Keys.MaxQueries} queries" : "stalled";
        string summary = $"The master {cause} before the gap closed. {DescribeBest(found)} {StopAdvice.For(found)}";
        return new StudyResult(Outcome.NotConverged, summary);
    }

    private string DescribeBest(AccpmResult found)
    {
        if (found.Value is not { } objective)
        {
            return "No point within the limits was found.";
        }

        double best = split.Goal.Sign * objective;
        return $"The best {split.Goal.Quantity.Name} within the limits so far is {best:G10}, "
            + "which is not shown to be the optimum.";
    }
}
