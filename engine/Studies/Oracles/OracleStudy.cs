using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The oracle method of Drouet et al. (2004): frames the search, runs the master, and reports its answer.</summary>
internal sealed class OracleStudy(Case subject, Decomposition cut) : IStudy
{
    public Decomposition Cut => cut;

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        BusClient bus = await context.ConnectAsync(subject);
        var economy = new EconomyOracle(bus, context.Supervision);
        QueryLog? log = null;
        StudyResult result;
        try
        {
            EconomyReply uncapped = await economy.AskAsync(EconomyQuestion.Uncapped);
            if (uncapped.Status == SolverStatus.Infeasible)
            {
                return Limit.Infeasible(cut.EconomyLimits, uncapped.Excess);
            }

            var space = new CapSpace(cut.Keys.Coupling, cut.Years, AtMilestones(await economy.AskAsync(EconomyQuestion.Lowest)), AtMilestones(uncapped));
            var impacts = new ImpactOracle(cut, space, uncapped.Path[0], bus, context.Supervision);
            log = new QueryLog(cut, space, context.Observer);
            AccpmResult found = await new Master(cut.Keys, space, economy, impacts, log, uncapped.Value, context.Supervision.Cancellation).SearchAsync();
            result = found switch
            {
                { Outcome: AccpmOutcome.GapClosed, Point: { } point } => await ReportAsync(found, await economy.AskAsync(EconomyQuestion.Capped, space.CapsAt(point)), uncapped, space, impacts, context),
                { Outcome: AccpmOutcome.Infeasible } => await InfeasibleAsync(space, economy, impacts),
                _ => Unfinished(found),
            };
            result.Rows.AddRange([new("queries", "1", null, log.Table.Rows.Count), new("economy_calls", "1", null, economy.Calls), new("impact_runs", "1", null, impacts.Runs)]);
            if (!impacts.HasGradients)
            {
                result.Rows.Add(new ResultRow("climate_years", "yr", null, impacts.Years));
                result.Headline.Add(result.Rows[^1]);
            }
        }
        catch (OracleException error)
        {
            result = new StudyResult(Outcome.NotConverged, error.Message + " Narrow study.coupling.min and max, or look for extreme parameters.");
        }

        return result.WithOracleCharts(cut, log?.Table) with { Tables = log is null ? [] : [log.Table] };
    }

    private double[] AtMilestones(EconomyReply reply) => [.. cut.Milestones.Select(period => reply.Path[period])];

    private async Task<StudyResult> InfeasibleAsync(CapSpace space, EconomyOracle economy, ImpactOracle impacts) =>
        (await economy.AskAsync(EconomyQuestion.Capped, space.CapsAt(space.Coolest))).Status == SolverStatus.Infeasible
            ? new StudyResult(Outcome.Infeasible, cut.Given is null
                ? "The economy cannot meet even the highest caps. Raise study.coupling.max."
                : "The economy cannot meet any caps that keep within the limits. Loosen a limit.")
            : Limit.Infeasible(cut.ImpactLimits, await impacts.ExcessAsync(space.Coolest));

    private StudyResult Unfinished(AccpmResult found)
    {
        string cause = found.Outcome == AccpmOutcome.BudgetSpent ? $"spent its {cut.Keys.MaxQueries} queries" : "stalled";
        string state = found.Value is { } value ? $"The best {cut.Goal.Quantity.Name} within the limits so far is {cut.Goal.Sign * value:G10}, which is no optimum" : "No point within the limits was found";
        return new StudyResult(Outcome.NotConverged, $"The master {cause} before the gap closed. {state}. {StopAdvice.For(found)}");
    }

    private async Task<StudyResult> ReportAsync(AccpmResult found, EconomyReply policy, EconomyReply uncapped, CapSpace space, ImpactOracle impacts, StudyContext context)
    {
        var (model, name, unit, sign) = (cut.Model, cut.Goal.Quantity.Name, cut.Goal.Quantity.Unit, cut.Goal.Sign);
        IEnumerable<Lever> levers = cut.Given is null ? Decision.All(model, context.Supervision).Select(decision => decision.Lever) : cut.PathLevers;
        var economySide = new Plan(model, levers, model.SlotsOf(model.Quantities.Except(cut.ImpactQuantities)));
        StudyResult result = Simulation.Of(economySide, policy.Policy.Point, context.Supervision);
        ImpactReply seen = await impacts.ResultsAsync(found.Point!), actual = await impacts.ResultsOnAsync(policy.Path);
        double[] caps = space.CapsAt(found.Point!);
        double cost = policy.Value - uncapped.Value, bound = found.Bound ?? policy.Value;

        result.Fields.AddRange(seen.Fields);
        result.Rows.AddRange(
        [
            .. seen.Rows,
            .. actual.Rows.Select(row => row with { Variable = row.Variable + "_actual" }),
            .. Series("seen", cut.PathThrough(policy.Path[0], caps)),
            .. Series("uncapped", uncapped.Path),
            .. cut.Years.Select((year, cap) => new ResultRow("cap", cut.Quantity.Unit, year, caps[cap])),
            .. cut.Years.Select((year, cap) => new ResultRow("cap_multiplier", Units.Per(unit, cut.Quantity.Unit), year, 0 - policy.Slopes[cap])),
            new($"{name}_uncapped", unit, null, sign * uncapped.Value),
            new($"{name}_bound", unit, null, sign * bound),
            new("policy_cost", unit, null, cost),
            new("certified", "1", null, found.Certified ? 1 : 0),
        ]);
        result.Notes["optimality"] = found.Certified ? "certified" : "local";
        result.Notes["reason"] = found.Reason;
        string[] limited = [.. cut.ImpactLimits.Select(limit => model.LabelOf(limit.Quantity)).Distinct()];
        return result.WithHeadline([model.LabelOf(cut.Goal.Quantity), "policy_cost", .. limited]) with
        {
            Summary = $"Within the limit on {string.Join(" and ", limited)}, the best {name} is {sign * policy.Value:G9}, at a cost of {cost:G5}. "
                + $"The gap is {policy.Value - bound:G2}, and the optimum is {(found.Certified ? "certified" : "local")}.",
        };

        IEnumerable<ResultRow> Series(string suffix, double[] path) =>
            path.Select((value, period) => new ResultRow($"{model.LabelOf(cut.Quantity)}_{suffix}", cut.Quantity.Unit, cut.Quantity.Clock.Year(period), value));
    }
}
