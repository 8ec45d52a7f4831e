namespace CouplingEngine.Numerics.Decisions;

/// <summary>The solution of an influence diagram: what to choose at each decision.</summary>
/// <param name="Loss">
/// The expected loss or, with risk aversion, its certainty equivalent. It is infinite if every policy is ruled out.
/// </param>
/// <param name="Choices">
/// For each decision, a table of the index of the option to take. Its scope is those known variables that may matter.
/// </param>
internal sealed record Policy(
    InfluenceDiagram Diagram,
    double Loss,
    IReadOnlyDictionary<DiscreteVariable, Factor> Choices
)
{
    public bool IsFeasible => double.IsFinite(Loss);
}
