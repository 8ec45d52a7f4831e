namespace CouplingEngine.Numerics.Decisions;

/// <summary>What to choose at each decision.</summary>
/// <param name="Loss">The expected loss or, with risk aversion, its certainty equivalent. Infinite if every policy is ruled out.</param>
/// <param name="Choices">For each decision, the number of the option to take, over those known variables that may matter.</param>
internal sealed record Policy(
    InfluenceDiagram Diagram,
    double Loss,
    IReadOnlyDictionary<DiscreteVariable, Factor> Choices
)
{
    public bool IsFeasible => double.IsFinite(Loss);
}
