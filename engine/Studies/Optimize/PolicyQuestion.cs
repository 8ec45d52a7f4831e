namespace CouplingEngine.Studies.Optimize;

/// <summary>The goal and the limits of the study <c>optimize</c>, resolved against a model.</summary>
internal sealed class PolicyQuestion(Model model, OptimizeKeys keys)
{
    public Model Model => model;

    public OptimizeKeys Keys => keys;

    public Goal Goal { get; } = keys.ResolveGoal(model);

    /// <summary>
    /// The limits that the config states, with one on a count of cells restated so that it has a slope.
    /// </summary>
    public Limit[] StatedLimits { get; } =
    [.. keys.ResolveLimits(model).Select(limit => IsOfPlainModule(limit) ? AreaLimits.Restate(model, limit) : limit)];

    /// <summary>The stated limits, and then the modules' own.</summary>
    public Limit[] Limits => field ??= [.. StatedLimits, .. Limit.OfModules(model)];

    /// <summary>The slots that the goal and the limits read.</summary>
    public IEnumerable<int> Targets => Limit.SlotsOf(Limits).Prepend(Goal.Term.Slot);

    public static bool IsOfPlainModule(Limit limit) => limit.Quantity.Owner is { IsPlain: true };
}
