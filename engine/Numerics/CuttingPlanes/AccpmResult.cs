namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>How a search by <see cref="Accpm"/> ended.</summary>
internal enum AccpmOutcome
{
    /// <summary>The best value is within the tolerance of the lower bound.</summary>
    GapClosed,

    /// <summary>No point meets the limits.</summary>
    Infeasible,

    /// <summary>The queries ran out.</summary>
    BudgetSpent,

    /// <summary>Further cuts do not help. <see cref="AccpmStop"/> says why.</summary>
    Stalled,
}

/// <summary>What <see cref="Accpm"/> found, how far it can be trusted, and the queries that led to it.</summary>
/// <param name="Point">The best feasible point that was evaluated, or null if there was none.</param>
/// <param name="Value">The objective at <paramref name="Point"/>.</param>
/// <param name="Bound">
/// A lower bound on the objective: a proof if the problem is convex, otherwise an estimate near
/// <paramref name="Point"/>.
/// </param>
/// <param name="Certified">
/// Whether the outcome is proved, given the convexity that the caller declared. If not, it is local.
/// </param>
/// <param name="Reason">A sentence that says why it is certified or not.</param>
/// <param name="Repairs">What was done to cuts that contradicted each other or a feasible point.</param>
internal sealed record AccpmResult(
    AccpmOutcome Outcome,
    double[]? Point,
    double? Value,
    double? Bound,
    bool Certified,
    string Reason,
    IReadOnlyList<AccpmQuery> Queries,
    IReadOnlyList<string> Repairs
)
{
    /// <summary>Why the master stopped, in more detail than <see cref="Outcome"/>.</summary>
    public AccpmStop Stop { get; init; } =
        Outcome switch
        {
            AccpmOutcome.GapClosed => AccpmStop.GapClosed,
            AccpmOutcome.Infeasible => AccpmStop.Infeasible,
            AccpmOutcome.BudgetSpent => AccpmStop.QueryLimit,
            _ => AccpmStop.Unconfirmed,
        };
}
