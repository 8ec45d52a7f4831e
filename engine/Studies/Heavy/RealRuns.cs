using CouplingEngine.Bus;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Heavy;

/// <summary>A policy, and what the real heavy modules made of it.</summary>
/// <param name="Results">
/// Those of the whole model, or else of each group where they ran apart. A run that only starts a search has none.
/// </param>
internal sealed record PolicyRun(double[] Policy, GroupRun[] Groups, StudyResult[] Results, bool RanApart);

/// <summary>Inputs on which to run one group by itself.</summary>
/// <param name="LastYear">The year in which the run may end; null for a whole run.</param>
internal sealed record GroupInputs(int Group, double[] Inputs, int? LastYear);

/// <summary>The master's end of the real runs: it sends them over the bus, counts them, and remembers them.</summary>
internal sealed class RealRuns(HeavyModules heavy, BusClient bus, int? maxRuns, ProgressMonitor monitor)
{
    private const int DefaultMaxRuns = 300;

    private readonly int[] _runsOfGroup = new int[heavy.Groups.Length];
    private readonly int[] _yearsOfGroup = new int[heavy.Groups.Length];
    private readonly List<GroupRun>[] _history = [.. heavy.Groups.Select(_ => new List<GroupRun>())];

    /// <summary>How often the busiest heavy module has run.</summary>
    public int Count => _runsOfGroup.Max();

    /// <summary>The years that the busiest heavy module has simulated.</summary>
    public int YearsSimulated => _yearsOfGroup.Max();

    /// <summary>The message of the latest run that failed; null if none has.</summary>
    public string? LastFailure { get; private set; }

    private double[][] ZeroOutputs => [.. heavy.Groups.Select(group => new double[group.OutputSlots.Length])];

    /// <summary>The runs of a group that gave numbers.</summary>
    public IReadOnlyList<GroupRun> HistoryOf(int group) => _history[group];

    /// <summary>Null if a module fails.</summary>
    /// <param name="expectedOutputs">What the response model predicts of each group; null if there is none.</param>
    public async Task<PolicyRun?> RunPolicyAsync(double[] policy, double[][]? expectedOutputs)
    {
        if (heavy.IsInLoop)
        {
            PolicyRun? apart = await RunApartAsync(policy, expectedOutputs ?? ZeroOutputs);

            // Zeros are a poor first guess for some models, so only a run of the whole can condemn a start.
            if (apart is not null || expectedOutputs is not null)
            {
                return apart;
            }
        }

        RealRunReply reply = (await SendAsync([new RealRunRequest(Group: null, policy, WithResults: true)]))[0];
        return reply.Failure is null ? new PolicyRun(policy, reply.Groups, [reply.Results!], RanApart: false) : null;
    }

    /// <summary>Runs groups by themselves, in parallel. A run that fails is null.</summary>
    public async Task<GroupRun?[]> RunGroupsAsync(IEnumerable<GroupInputs> runs)
    {
        var requests = runs.Select(run => new RealRunRequest(run.Group, run.Inputs, WithResults: false, run.LastYear));
        return [.. (await SendAsync([.. requests])).Select(reply => reply.Groups.SingleOrDefault())];
    }

    /// <summary>What the other modules give a group to read under a policy; null if they give no numbers.</summary>
    /// <param name="outputs">What each group is taken to give; by default zeros.</param>
    public double[]? InputsUnder(double[] policy, HeavyGroup group, double[][]? outputs = null)
    {
        using var light = new ForwardRun(LightPlan(group.InputSlots), monitor);
        try
        {
            light.EvaluateUnchecked([.. policy, .. (outputs ?? ZeroOutputs).SelectMany(values => values)]);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            return null;
        }

        double[] inputs = light.Targets();
        return inputs.All(double.IsFinite) ? inputs : null;
    }

    /// <summary>Every quantity along a policy, from the real modules.</summary>
    public StudyResult ResultsOf(PolicyRun run)
    {
        if (!run.RanApart)
        {
            StudyResult whole = run.Results[0];
            return Join(whole.Summary, [whole]);
        }

        Model model = heavy.Model;
        var otherQuantities = model.Quantities.Except(heavy.Groups.SelectMany(group => group.Quantities));
        double[] independents = [.. run.Policy, .. run.Groups.SelectMany(group => group.Outputs)];
        StudyResult others = Simulation.Run(LightPlan(model.SlotsOf(otherQuantities)), independents, monitor);
        return Join(others.Summary, [others, .. run.Results]);
    }

    private static StudyResult Join(string summary, StudyResult[] parts) =>
        new(Outcome.Done, summary)
        {
            Rows = [.. parts.SelectMany(part => part.Rows)],
            Fields = [.. parts.SelectMany(part => part.Fields)],
            Warnings = [.. parts.SelectMany(part => part.Warnings)],
        };

    /// <summary>
    /// Runs each group once, on the inputs that the other modules give if the groups' outputs are as expected.
    /// </summary>
    private async Task<PolicyRun?> RunApartAsync(double[] policy, double[][] expectedOutputs)
    {
        double[][] outputs = [.. expectedOutputs];
        List<RealRunReply> replies = [];
        foreach (var (index, group) in heavy.Groups.Index())
        {
            if (InputsUnder(policy, group, outputs) is not { } inputs)
            {
                LastFailure = $"The other modules give no numbers for the inputs of {group}.";
                return null;
            }

            RealRunReply reply = (await SendAsync([new RealRunRequest(index, inputs, WithResults: true)]))[0];
            if (reply.Failure is not null)
            {
                return null;
            }

            outputs[index] = reply.Groups[0].Outputs;
            replies.Add(reply);
        }

        GroupRun[] groups = [.. replies.Select(reply => reply.Groups[0])];
        return new PolicyRun(policy, groups, [.. replies.Select(reply => reply.Results!)], RanApart: true);
    }

    /// <summary>A plan from a policy and the outputs of all groups.</summary>
    private Plan LightPlan(IEnumerable<int> targets) =>
        new(heavy.Model, heavy.Policy(monitor).Concat(heavy.PrescribedOutputs), targets);

    private async Task<List<RealRunReply>> SendAsync(RealRunRequest[] requests)
    {
        if (requests.Length > 0 && Count + requests.Length > (maxRuns ?? DefaultMaxRuns))
        {
            throw new NoGuideException(
                $"More than {maxRuns ?? DefaultMaxRuns} real runs would be needed. "
                    + "Raise study.max_runs or study.tolerance.",
                differencesMayHelp: maxRuns is null
            );
        }

        List<RealRunReply> replies = [];
        await foreach (RealRunReply reply in bus.AskAllAsync<RealRunRequest, RealRunReply>(requests, monitor))
        {
            Record(requests[replies.Count], reply);
            replies.Add(reply);
            monitor.Progress?.Invoke($"Real runs: {Count} so far", (double)replies.Count / requests.Length);
        }

        return replies;
    }

    private void Record(RealRunRequest request, RealRunReply reply)
    {
        LastFailure = reply.Failure is { } failure ? failure.TrimEnd().TrimEnd('.') + "." : LastFailure;
        int[] groups = request.Group is { } only ? [only] : [.. Enumerable.Range(0, heavy.Groups.Length)];
        foreach (int group in groups)
        {
            _runsOfGroup[group]++;
            _yearsOfGroup[group] += heavy.Groups[group].YearsUntil(request.LastYear);
        }

        foreach (var (group, run) in groups.Zip(reply.Groups))
        {
            _history[group].Add(run);
        }
    }
}
