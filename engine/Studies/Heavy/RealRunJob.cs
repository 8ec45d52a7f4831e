using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Heavy;

/// <summary>Asks for one run of the real heavy modules.</summary>
/// <param name="Group">The group to run by itself; null for the whole model.</param>
/// <param name="Values">The group's inputs, or the decisions of a policy for the whole model.</param>
/// <param name="WithResults">Whether to return every quantity that the run computes.</param>
/// <param name="LastYear">The year in which a group's run may end; null for a whole run. Later outputs are NaN.</param>
public sealed record RealRunRequest(int? Group, double[] Values, bool WithResults, int? LastYear = null)
    : IRequest<RealRunReply>
{
    public static string Job => "heavy.run";
}

/// <summary>What one group of heavy modules read and gave in a run.</summary>
public sealed record GroupRun(double[] Inputs, double[] Outputs);

/// <summary>The answer to a <see cref="RealRunRequest"/>.</summary>
/// <param name="Groups">The one group that was asked for, or all.</param>
/// <param name="Failure">Why the modules gave no numbers, if so. A search can then try others.</param>
public sealed record RealRunReply(GroupRun[] Groups, StudyResult? Results, string? Failure);

/// <summary>Runs the heavy modules of a study, on a worker.</summary>
internal sealed class RealRunJob(Case studyCase) : Job<RealRunRequest, RealRunReply>
{
    private readonly HeavyModules _heavy = ((IHeavyStudy)studyCase.Study).Heavy!;
    private readonly Dictionary<(int? Group, bool WithResults, int? LastYear), Plan> _plans = [];

    public override RealRunReply Answer(RealRunRequest request, ProgressMonitor monitor)
    {
        Plan plan = PlanFor(request, monitor);
        double[] independents = new double[plan.Independents.Count];
        request.Values.CopyTo(independents, index: 0);
        try
        {
            using var run = new ForwardRun(plan, monitor);
            run.Evaluate(independents);

            HeavyGroup[] groups = request.Group is { } index ? [_heavy.Groups[index]] : _heavy.Groups;
            StudyResult? results = request.WithResults ? Simulation.ResultOf(run) : null;
            return new RealRunReply([.. groups.Select(group => Read(group, run))], results, Failure: null);
        }
        catch (RunException error)
        {
            return new RealRunReply(Groups: [], Results: null, error.Message);
        }
    }

    private static GroupRun Read(HeavyGroup group, ForwardRun run) =>
        new(
            Inputs: Array.ConvertAll(group.InputSlots, slot => run[slot]),
            Outputs: Array.ConvertAll(group.OutputSlots, slot => run[slot])
        );

    private Plan PlanFor(RealRunRequest request, ProgressMonitor monitor)
    {
        var key = (request.Group, request.WithResults, request.LastYear);
        if (!_plans.TryGetValue(key, out Plan? plan))
        {
            plan = request.Group is { } index
                ? _heavy.Groups[index].CreatePlan(request.WithResults, request.LastYear)
                : CreateWholePlan(monitor);
            _plans[key] = plan;
        }

        return plan;
    }

    private Plan CreateWholePlan(ProgressMonitor monitor)
    {
        var wholeRuns = _heavy.Groups.SelectMany(group => group.WholeRun);
        return Plan.ForAllQuantities(_heavy.Model, _heavy.Policy(monitor).Concat(wholeRuns));
    }
}

/// <summary>A resumed study tries a failed run again, since a crash or a timeout may have been the cause.</summary>
internal sealed class RealRunRetry : Retry<RealRunRequest, RealRunReply>
{
    protected override bool HasFailures(RealRunReply reply) => reply.Failure is not null;

    protected override Task<RealRunReply> RepeatAsync(
        RealRunRequest request,
        RealRunReply earlier,
        Func<RealRunRequest, Task<RealRunReply>> ask
    ) => ask(request);
}
