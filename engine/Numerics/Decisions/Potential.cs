namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// A table of probabilities or losses during an <see cref="Elimination"/>. Its scope is known from the plan, and its
/// numbers are filled in later.
/// </summary>
internal sealed class Potential(DiscreteVariable[] scope, DiscreteVariable[] heads)
{
    public DiscreteVariable[] Scope { get; } = scope;

    /// <summary>The variables whose distribution it is, given the rest of its scope. Losses have none.</summary>
    public DiscreteVariable[] Heads { get; } = heads;

    /// <summary>Null until the step that fills it has run.</summary>
    public Factor? Table { get; set; }

    public bool Involves(DiscreteVariable variable) => Scope.Contains(variable);
}
