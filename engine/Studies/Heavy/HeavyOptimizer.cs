using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>The settings of the searches of a <see cref="HeavyOptimizer"/>. Null stands for a default.</summary>
/// <param name="Tolerance">The promised gain at which to stop, as a share of the stake.</param>
/// <param name="Responses">How many responses to each input are measured near the answer, at least.</param>
/// <param name="MaxIterations">The most steps of the solver on one surrogate.</param>
internal sealed record SearchKeys(double? Tolerance, int? Responses, int? MaxIterations, int? MaxRuns);

/// <summary>Solves the optimizations of one study on a model with heavy modules, which share their real runs.</summary>
internal sealed class HeavyOptimizer
{
    private readonly HeavyModules _heavy;
    private readonly Goal _goal;
    private readonly ProgressMonitor _monitor;

    private HeavyOptimizer(HeavyModules heavy, Goal goal, SearchKeys keys, RealRuns runs, StudyContext context)
    {
        _heavy = heavy;
        _goal = goal;
        _monitor = context.Monitor;
        Keys = keys;
        Runs = runs;
        Slopes = new SlopeKeeper(heavy, runs, keys.Responses);
        Log = new SearchLog(goal, context.Observer);
    }

    public SearchKeys Keys { get; }

    public RealRuns Runs { get; }

    public SlopeKeeper Slopes { get; }

    public SearchLog Log { get; }

    /// <param name="studyCase">Its study has to be an <see cref="IHeavyStudy"/> that has heavy modules.</param>
    public static async Task<HeavyOptimizer> ConnectAsync(
        Case studyCase,
        Goal goal,
        SearchKeys keys,
        StudyContext context
    )
    {
        HeavyModules heavy = ((IHeavyStudy)studyCase.Study).Heavy!;
        var runs = new RealRuns(heavy, await context.ConnectAsync(studyCase), keys.MaxRuns, context.Monitor);
        return new HeavyOptimizer(heavy, goal, keys, runs, context);
    }

    /// <summary>
    /// The surrogate about a first real run: that of an earlier answer if there is one, or else a cold start.
    /// </summary>
    /// <exception cref="RunException">The modules fail for every start.</exception>
    public async Task<Surrogate> StartAsync(SearchStart? earlier)
    {
        Surrogate? quick = earlier is null ? null : await TryInheritAsync(earlier);
        return quick ?? await TryStartAheadAsync() ?? await StartFromWholeRunAsync();
    }

    /// <param name="problem">What the log calls this search.</param>
    /// <exception cref="NoGuideException">It found no optimum, and did not show that there is none.</exception>
    public Task<Proposal> SolveAsync(string problem, Limit[] limits, Surrogate start)
    {
        Log.Problem = problem;
        return new PolicySearch(this, _goal, limits, _monitor).RunAsync(start);
    }

    /// <summary>A surrogate anchored at a real run of a policy; null if that run fails.</summary>
    public async Task<Surrogate?> TryRunAsync(Surrogate surrogate, double[] policy)
    {
        double[][] expectedOutputs = surrogate.OutputsIn(surrogate.ValuesUnder(policy));
        PolicyRun? run = await Runs.RunPolicyAsync(policy, expectedOutputs);
        return run is null ? null : surrogate.WithAnchor(run);
    }

    /// <summary>Null if the earlier answer does not fit this model, or its modules fail there.</summary>
    public async Task<Surrogate?> TryInheritAsync(SearchStart earlier)
    {
        DecisionVariable[] decisions = _heavy.Decisions(_monitor);
        if (earlier.Policy.Length != decisions.Length)
        {
            return null;
        }

        double[] policy =
        [
            .. earlier.Policy.Zip(decisions, (value, range) => Math.Clamp(value, range.Lower, range.Upper)),
        ];
        bool fits = earlier.Fits(_heavy.Groups);
        double[][]? expectedOutputs = fits ? [.. earlier.Measurements.Select(measured => measured.Base.Outputs)] : null;
        if (await Runs.RunPolicyAsync(policy, expectedOutputs) is not { } run)
        {
            return null;
        }

        if (!fits)
        {
            return await SurveyAsync(run);
        }

        var groups = _heavy.Groups.Zip(earlier.Measurements, (group, measured) =>
            new MeasuredGroup(group, measured, isInherited: true)
        );
        return new Surrogate(_heavy, run, [.. groups], _monitor);
    }

    /// <summary>A start whose first run and first slopes are made side by side; null if it gives no numbers.</summary>
    private async Task<Surrogate?> TryStartAheadAsync()
    {
        double[] policy = PolicyStarts.ForFewRuns(_heavy.Decisions(_monitor)).First();
        if (await Slopes.TrySurveyAheadAsync(policy) is not { } group)
        {
            return null;
        }

        var run = new PolicyRun(policy, [group.Measurement.Base], Results: [], RanApart: true);
        var surrogate = new Surrogate(_heavy, run, [group], _monitor);
        return double.IsFinite(surrogate.AnchorValues[_goal.Term.Slot]) ? surrogate : null;
    }

    private async Task<Surrogate> StartFromWholeRunAsync()
    {
        List<string> failures = [];
        foreach (double[] policy in PolicyStarts.ForFewRuns(_heavy.Decisions(_monitor)))
        {
            if (await Runs.RunPolicyAsync(policy, expectedOutputs: null) is { } run)
            {
                return await SurveyAsync(run);
            }

            // A failure that three policies share word for word has another cause than the policy.
            failures.Add(Runs.LastFailure!);
            if (failures.Count(failure => failure == failures[^1]) == 3)
            {
                break;
            }
        }

        throw new RunException(failures[0]);
    }

    private async Task<Surrogate> SurveyAsync(PolicyRun run) =>
        new(_heavy, run, await Slopes.SurveyAsync(run), _monitor);
}
