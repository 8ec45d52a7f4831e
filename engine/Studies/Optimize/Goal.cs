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

    public Goal GoalIn(Model model) =>
        (Maximize is null) == (Minimize is null)
            ? throw Error("minimize", """give either 'maximize' or 'minimize', as in "maximize": "welfare".""")
            : new Goal(
                Goal.Scalar(model, NodeOf(Maximize is null ? "minimize" : "maximize")),
                Maximize is null ? 1 : -1
            );
}

/// <summary>A scalar to optimize. Solvers minimize <c>Sign × value</c>.</summary>
internal sealed record Goal(Quantity Quantity, int Sign)
{
    public Term Term => new(Quantity.Slot(0), Sign);

    public static Quantity Scalar(Model model, ConfigNode name) =>
        model.Require(name) is { Kind: QuantityKind.Scalar } scalar
            ? scalar
            : throw name.Error(
                $"'{name.Text}' has a value in each period, but one number for the whole run is needed. "
                    + Suggestion.For(
                        "",
                        model
                            .Quantities.Where(quantity => quantity.Kind == QuantityKind.Scalar)
                            .Select(quantity => quantity.Name)
                    )
            );
}
