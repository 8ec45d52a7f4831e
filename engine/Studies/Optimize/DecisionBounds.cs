using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The ranges of some decisions, as solvers take them.</summary>
internal static class DecisionBounds
{
    public static Bounds Of(IReadOnlyList<DecisionVariable> decisions) =>
        new([.. decisions.Select(decision => decision.Lower)], [.. decisions.Select(decision => decision.Upper)]);
}
