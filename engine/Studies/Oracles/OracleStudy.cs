using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The oracle method of Drouet et al. (2004): frames the search, runs the master, and reports its answer.</summary>
internal sealed class OracleStudy(Case studyCase, Decomposition cut) : IStudy
{
    public Decomposition Cut => cut;

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        var effort = new OracleCallCounts();
        CapSearch? search = null;
        StudyResult result;
        try
        {
            search = await CapSearch.FrameAsync(studyCase, context, effort);
            result = await AnswerAsync(search, context, effort);
            effort.AddTo(result);
        }
        catch (EconomyInfeasibleException error)
        {
            result = Infeasibility.Of(cut.Model, cut.EconomyLimits, error.LeastExcess, context.Monitor);
        }
        catch (OracleException error)
        {
            result = new StudyResult(
                Outcome.NotConverged,
                error.Message + " Narrow study.coupling.min and max, or look for extreme parameters."
            );
        }

        result.Warnings.AddRange(ThresholdCheck.Warnings(cut.Model, cut.ImpactLimits));
        return result.WithOracleCharts(cut, search?.Log.Table) with
        {
            Tables = search is null ? [] : [search.Log.Table],
        };
    }

    private async Task<StudyResult> AnswerAsync(CapSearch search, StudyContext context, OracleCallCounts effort)
    {
        AccpmResult found = await search.RunAsync();
        StudyResult result = found switch
        {
            { Outcome: AccpmOutcome.GapClosed, Point: not null } => await ReportAsync(search, found, context, effort),
            { Outcome: AccpmOutcome.Infeasible } => await InfeasibleAsync(search, context.Monitor),
            _ => Unfinished(found),
        };
        result.Notes["slopes"] =
            search.Slopes.Name + (search.Slopes.FallbackReason is { } reason ? $", because {reason}" : "");
        if (cut.Keys.AsksForSteps && search.Slopes.FallbackReason is { } cause)
        {
            result.Warnings.Add(
                new RunWarning(
                    "study.slopes is not followed",
                    $"The study asks for step responses, but took its slopes from differences, because {cause}. "
                        + "Set study.slopes to \"differences\" to take them from the start."
                )
            );
        }

        return result;
    }

    private async Task<StudyResult> ReportAsync(
        CapSearch search,
        AccpmResult found,
        StudyContext context,
        OracleCallCounts effort
    )
    {
        // The search may have run on a case with another share for its quantile; the results are the config's own.
        ImpactOracle impacts = search.Impacts;
        if (search.Cut != cut)
        {
            BusClient bus = await context.ConnectAsync(studyCase);
            impacts = effort.Count(new ImpactOracle(cut, search.Space, search.Uncapped.Path[0], bus, context.Monitor));
        }

        EconomyReply policy = await search.PolicyAtAsync(found.Point!);
        ImpactQuery checkedOn = search.CheckedAt(found.Point!, policy);
        ImpactReply seen = await impacts.ResultsOnAsync(checkedOn.Path);
        ImpactReply actual = await impacts.ResultsOnAsync(policy.Path);
        double[] caps = search.EndedOnOwnPath ? cut.AtMilestones(policy.Path) : search.Space.CapsAt(found.Point!);
        var answer = new CappedOptimum(found, policy, search.Uncapped, caps, checkedOn.Path, seen, actual);

        var costs = new OracleLimitCosts(studyCase, cut, search, context, effort);
        return new OracleReport(cut, answer, costs.Cost, await costs.AloneAsync(found.Point!, policy)).Build(context);
    }

    private async Task<StudyResult> InfeasibleAsync(CapSearch search, ProgressMonitor monitor)
    {
        if ((await search.PolicyAtAsync(search.Space.Coolest)).Status == SolverStatus.Infeasible)
        {
            return new StudyResult(
                Outcome.Infeasible,
                cut.Given is null
                    ? "The economy cannot meet even the highest caps. Raise study.coupling.max."
                    : "The economy cannot meet any caps that keep within the limits. Loosen a limit."
            );
        }

        ImpactReply coolest = await search.Impacts.ResultsOnAsync(search.Impacts.Through(search.Space.Coolest).Path);
        return Infeasibility.Of(cut.Model, cut.ImpactLimits, search.Cut.StatedExcess(coolest), monitor);
    }

    private StudyResult Unfinished(AccpmResult found)
    {
        string cause =
            found.Outcome == AccpmOutcome.BudgetSpent ? $"spent its {cut.Keys.MaxQueries} queries" : "stalled";
        string state = found.Value is { } value
            ? $"The best {cut.Goal.Quantity.Name} within the limits so far is {cut.Goal.Sign * value:G10}, which is not shown to be the optimum"
            : "No point within the limits was found";
        return new StudyResult(
            Outcome.NotConverged,
            $"The master {cause} before the gap closed. {state}. {StopAdvice.For(found)}"
        );
    }
}
