namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>A function's value and a subgradient at the point queried.</summary>
internal sealed record Linearization(double Value, double[] Gradient);

/// <summary>A limit that the point queried breaks.</summary>
/// <param name="Limit">The index into <see cref="OracleAnswer.Limits"/>, or <see cref="Domain"/>.</param>
/// <param name="Value">By how much the limit is broken; positive.</param>
/// <param name="Gradient">A subgradient. It is zero where the limit is saturated.</param>
internal sealed record Violation(int Limit, double Value, double[] Gradient)
{
    /// <summary>Stands for the domain of the objective, such as the caps that an economy can meet.</summary>
    public const int Domain = -1;
}

/// <summary>What an <see cref="IOracle"/> knows about one point.</summary>
/// <param name="Limits">
/// The values h(x); a limit is met where its value is at most zero. Outside the domain the list may be empty.
/// </param>
/// <param name="Objective">Required at a feasible point; elsewhere it is used if given.</param>
/// <param name="Violations">One entry for each broken limit. The point is feasible if there is none.</param>
internal sealed record OracleAnswer(
    IReadOnlyList<double> Limits,
    Linearization? Objective,
    IReadOnlyList<Violation> Violations
)
{
    /// <summary>How far the objective's value may be off, as when it comes from an inner optimization.</summary>
    public double ObjectiveError { get; init; }

    public bool IsFeasible => Violations.Count == 0;
}
