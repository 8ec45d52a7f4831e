namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Answers the master's queries about the problem: minimize f(x) subject to the limits h(x) ≤ 0.</summary>
internal interface IOracle
{
    Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct);
}

/// <summary>A function's value and a subgradient at the point queried.</summary>
internal sealed record Linearization(double Value, double[] Gradient);

/// <summary>A limit that the point queried breaks: its positive value and a subgradient, which is zero where the limit is saturated.</summary>
/// <param name="Limit">The index into <see cref="OracleAnswer.Limits"/>, or <see cref="Domain"/>.</param>
internal sealed record Violation(int Limit, double Value, double[] Gradient)
{
    /// <summary>Stands for the domain of the objective, such as the caps that an economy can meet.</summary>
    public const int Domain = -1;
}

/// <summary>What an oracle knows about one point.</summary>
/// <param name="Limits">h(x), met where it is at most zero. It may be empty outside the domain.</param>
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
