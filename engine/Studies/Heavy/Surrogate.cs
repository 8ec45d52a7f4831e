namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// The model with response models in place of its heavy modules, anchored at a real run. For the policy of that run it
/// gives the real numbers.
/// </summary>
internal sealed class Surrogate(HeavyModules heavy, PolicyRun anchor, MeasuredGroup[] groups, ProgressMonitor monitor)
{
    /// <summary>Inputs that differ by less than this share of their scale count as the same.</summary>
    private const double SameInputShare = 1e-8;

    public HeavyModules Heavy => heavy;

    public PolicyRun Anchor => anchor;

    public MeasuredGroup[] Groups => groups;

    public Model Model => field ??= heavy.Surrogates.Build(Responses);

    /// <summary>The model in which the heavy modules give the anchor's outputs, whatever the policy.</summary>
    public Model Frozen => field ??= heavy.Surrogates.Build([.. Responses.Select(response => response.Frozen())]);

    /// <summary>The value of each slot under the anchor's policy.</summary>
    public double[] AnchorValues => field ??= ValuesUnder(anchor.Policy);

    public bool IsNoisy => groups.Any(group => group.Measurement.IsNoisy);

    public bool IsMeasuredAtAnchor => groups.Select(group => group.Measurement.Base).SequenceEqual(anchor.Groups);

    /// <summary>
    /// Whether the heavy modules read in the anchor what the other modules make of their results. Where they ran apart,
    /// that takes a few runs of the same policy.
    /// </summary>
    public bool IsConsistent =>
        !anchor.RanApart || (anchor.Results.Length > 0 && Enumerable.Range(0, groups.Length).All(HasAnchorInputs));

    private GroupResponse[] Responses =>
        field ??= [.. groups.Zip(anchor.Groups, (group, run) => group.ResponseThrough(run))];

    private Plan PlanOfEverything =>
        field ??= new Plan(
            Model,
            heavy.Policy(monitor),
            Model.SlotsOf(Model.Quantities).Concat(heavy.Surrogates.ChangeSlots.SelectMany(slots => slots))
        );

    public Surrogate WithAnchor(PolicyRun run) => new(heavy, run, groups, monitor);

    public Surrogate WithGroups(MeasuredGroup[] measured) => new(heavy, anchor, measured, monitor);

    /// <summary>With the curvatures that would have predicted a run.</summary>
    public Surrogate BentThrough(PolicyRun run) =>
        WithGroups([.. groups.Zip(run.Groups, (group, groupRun) => group.BentThrough(groupRun))]);

    /// <summary>The value of each slot under a policy. Some may be NaN.</summary>
    public double[] ValuesUnder(double[] policy)
    {
        using var run = new ForwardRun(PlanOfEverything, monitor);
        run.EvaluateUnchecked(policy);
        return [.. Enumerable.Range(0, Model.InitialValues.Length).Select(slot => run[slot])];
    }

    /// <summary>What all the inputs of a group are worth, for the group where that is most.</summary>
    public double WorthOfInputs(GroupPrices[] prices) =>
        groups
            .Zip(prices, (measured, price) => price.Importance(measured.Group, measured.Measurement.Base).Sum())
            .Max();

    /// <summary>The outputs of each group, among the values of all slots.</summary>
    public double[][] OutputsIn(double[] values) =>
        [.. heavy.Groups.Select(group => Array.ConvertAll(group.OutputSlots, slot => values[slot]))];

    /// <summary>The changes of a group's inputs from the anchor, among the values of all slots.</summary>
    public double[] InputChangesIn(double[] values, int group) =>
        Array.ConvertAll(heavy.Surrogates.ChangeSlots[group], slot => values[slot]);

    private bool HasAnchorInputs(int group)
    {
        double[] changes = InputChangesIn(AnchorValues, group);
        double[] inputs = anchor.Groups[group].Inputs;
        return heavy
            .Groups[group]
            .Inputs.All(input => changes[input.Range].Max(Math.Abs) <= SameInputShare * input.Scale(inputs));
    }
}
