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
        var (name, sign) = ReadGoal();
        return new Goal(Goal.RequireScalar(model, name), sign);
    }

    /// <summary>The name of the objective, and 1 to minimize or −1 to maximize it.</summary>
    public (ConfigNode Name, int Sign) ReadGoal()
    {
        bool maximizes = Maximize is not null;
        bool minimizes = Minimize is not null;
        if (maximizes == minimizes)
        {
            throw Error("minimize", """give either 'maximize' or 'minimize', as in "maximize": "welfare".""");
        }

        return maximizes ? (NodeOf("maximize"), Sign: -1) : (NodeOf("minimize"), Sign: 1);
    }

    /// <summary>The limits that the config states, one for each entry, bound and period.</summary>
    public Limit[] ResolveLimits(Model model) => [.. Limits.SelectMany(entry => entry.Resolve(model))];
}
