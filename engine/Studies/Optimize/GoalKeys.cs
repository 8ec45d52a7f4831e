namespace CouplingEngine.Studies.Optimize;

/// <summary>The keys of a study that seeks the best policy within limits.</summary>
internal abstract class GoalKeys : StudyKeys
{
    [Description("The scalar to make as large as possible.")]
    public string? Maximize { get; init; }

    [Description("The scalar to make as small as possible.")]
    public string? Minimize { get; init; }

    [Description("Bounds on quantities.")]
    public LimitKeys[] Limits { get; init; } = [];

    public Goal ResolveGoal(Model model)
    {
        bool maximizes = Maximize is not null;
        bool minimizes = Minimize is not null;
        if (maximizes == minimizes)
        {
            throw Error("minimize", """give either 'maximize' or 'minimize', as in "maximize": "welfare".""");
        }

        Quantity scalar = Goal.RequireScalar(model, NodeOf(maximizes ? "maximize" : "minimize"));
        return new Goal(scalar, Sign: maximizes ? -1 : 1);
    }

    /// <summary>The limits that the config states, one for each entry, bound and period.</summary>
    public Limit[] ResolveLimits(Model model) => [.. Limits.SelectMany(entry => entry.Resolve(model))];
}
