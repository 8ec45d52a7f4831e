namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Keeps the slopes of a surrogate as accurate as a search needs them, with as few real runs as it can.
/// </summary>
internal sealed class SlopeKeeper(HeavyModules heavy, RealRuns runs, int? statedResponses)
{
    /// <summary>
    /// The error that is accepted in the slopes of a noisy group, whose large steps are not quite linear.
    /// </summary>
    public const double NoisySlopeError = 0.03;

    /// <summary>
    /// The share of the stake that is lost to a relative error in the slopes, over the square of that error.
    /// </summary>
    public const double LossPerSquaredError = 0.25;

    /// <summary>
    /// The steps that are measured for each input of a noisy group, unless the config says otherwise.
    /// </summary>
    private const int NoisySteps = 4;

    /// <summary>
    /// The most that slopes are taken to drift beyond what their curvature explains, for a change of the inputs that
    /// is worth the whole stake.
    /// </summary>
    public const double DriftPerStake = 0.05;

    /// <summary>After a drift beyond this, the curvature is measured again too.</summary>
    private const double DriftOfNewSurvey = 0.03;

    /// <summary>Likewise after the curvature has changed the slopes by this share.</summary>
    private const double BendOfNewSurvey = 0.15;

    private readonly Measurer[] _measurers =
    [
        .. heavy.Groups.Select((group, index) => new Measurer(runs, index, group)),
    ];

    /// <summary>Rough slopes about a first run.</summary>
    public async Task<MeasuredGroup[]> SurveyAsync(PolicyRun run)
    {
        List<MeasuredGroup> measured = [];
        foreach (var (index, measurer) in _measurers.Index())
        {
            measured.Add(new MeasuredGroup(heavy.Groups[index], await measurer.SurveyAsync(run.Groups[index])));
        }

        return [.. measured];
    }

    /// <summary>
    /// The same for the only group of a model, about what it would read under a policy if its outputs were zero. All
    /// those runs can go at once. Null if there are several groups, or no numbers.
    /// </summary>
    public async Task<MeasuredGroup?> TrySurveyAheadAsync(double[] policy)
    {
        if (heavy.Groups is not [var group] || runs.InputsUnder(policy, group) is not { } inputs)
        {
            return null;
        }

        Measurement? measurement = await _measurers[0].TryRunAndSurveyAsync(inputs);
        return measurement is null ? null : new MeasuredGroup(group, measurement);
    }

    /// <summary>The estimated relative error of the slopes of the least accurate group.</summary>
    public double ErrorOf(Proposal proposal) =>
        Enumerable
            .Range(0, heavy.Groups.Length)
            .Max(index => Math.Max(AuditOf(proposal, index).InterpolationError, DriftOf(proposal, index)));

    /// <summary>
    /// How much a group's slopes may have changed between the run about which they were measured and the anchor.
    /// </summary>
    public static double DriftOf(Proposal proposal, int index)
    {
        MeasuredGroup measured = proposal.Surrogate.Groups[index];
        GroupRun anchor = proposal.Surrogate.Anchor.Groups[index];
        GroupRun measuredAt = measured.Measurement.Base;
        GroupPrices prices = proposal.Prices[index];

        // The miss shows the mean error of the slopes along the way, which is half of that at its end.
        double change = prices.WorthOfOutputs(anchor.Outputs.Zip(measuredAt.Outputs, (now, then) => now - then));
        double observed = change == 0 ? 0 : 2 * prices.WorthOfOutputs(measured.Misses(anchor)) / change;
        if (measured.IsInherited || observed == 0)
        {
            return observed;
        }

        // A miss over a short way may be noise, or an error of interpolation.
        double move = prices.WorthOfInputs(measured.Group.InputChanges(measuredAt.Inputs, anchor.Inputs));
        return Math.Min(observed, DriftPerStake * move / proposal.Stake);
    }

    /// <summary>The surrogate after one more round of measurements; null if its slopes need none.</summary>
    /// <param name="allowedError">The relative error that the slopes may have.</param>
    public async Task<Surrogate?> ImproveAsync(Proposal proposal, double allowedError)
    {
        MeasuredGroup[] groups = [.. proposal.Surrogate.Groups];
        for (int index = 0; index < groups.Length; index++)
        {
            groups[index] = await ImproveGroupAsync(proposal, index, allowedError);
        }

        return groups.SequenceEqual(proposal.Surrogate.Groups) ? null : proposal.Surrogate.WithGroups(groups);
    }

    private async Task<MeasuredGroup> ImproveGroupAsync(Proposal proposal, int index, double allowedError)
    {
        MeasuredGroup measured = proposal.Surrogate.Groups[index];
        double allowed = measured.Measurement.IsNoisy ? Math.Max(allowedError, NoisySlopeError) : allowedError;
        double drift = DriftOf(proposal, index);
        if (drift > allowed)
        {
            return new MeasuredGroup(measured.Group, await MeasureAtAnchorAsync(proposal, index, drift));
        }

        SlopeAudit audit = AuditOf(proposal, index);
        int[] starts = audit.InterpolationError > allowed ? audit.NextStarts() : [];
        return starts.Length == 0
            ? measured
            : measured.With(await _measurers[index].AddAsync(measured.Measurement, starts, proposal.Prices[index]));
    }

    private Task<Measurement> MeasureAtAnchorAsync(Proposal proposal, int index, double drift)
    {
        Measurement earlier = proposal.Surrogate.Groups[index].Measurement;
        GroupRun anchor = proposal.Surrogate.Anchor.Groups[index];
        bool hasNewCurvature = !earlier.IsNoisy && (drift > DriftOfNewSurvey || HasBentFar(proposal, index));
        HeavyGroup group = heavy.Groups[index];
        bool needsWholeSteps = group.Inputs.Any(input => SlopeInterpolation.OnlyLag(group, earlier, input) is not null);
        if (hasNewCurvature || needsWholeSteps || proposal.Surrogate.Groups[index].IsInherited)
        {
            return _measurers[index].SurveyAsync(anchor);
        }

        Measurement empty = earlier with { Base = anchor, Steps = [], Pulses = [] };
        SlopeAudit audit = CreateAudit(index, empty, proposal.Prices[index]);
        return _measurers[index]
            .AddAsync(empty, [.. group.Inputs.SelectMany(audit.FirstStarts)], proposal.Prices[index]);
    }

    /// <summary>Whether the curvature has changed the slopes so much that it must have changed itself.</summary>
    private static bool HasBentFar(Proposal proposal, int index)
    {
        GroupResponse response = proposal
            .Surrogate.Groups[index]
            .ResponseThrough(proposal.Surrogate.Anchor.Groups[index]);
        double[] slopeChanges =
        [
            .. response.SumsAtAnchor.Zip(response.Curvatures, (sum, curvature) => sum * curvature),
        ];
        GroupPrices prices = proposal.Prices[index];
        return prices.WorthOfOutputs(slopeChanges) > BendOfNewSurvey * prices.Outputs.Sum(Math.Abs);
    }

    private SlopeAudit AuditOf(Proposal proposal, int index) =>
        CreateAudit(index, proposal.Surrogate.Groups[index].Measurement, proposal.Prices[index]);

    private SlopeAudit CreateAudit(int index, Measurement measurement, GroupPrices prices)
    {
        int leastResponses = statedResponses ?? (measurement.IsNoisy ? NoisySteps : 1);
        return new SlopeAudit(heavy.Groups[index], measurement, prices, leastResponses);
    }
}
