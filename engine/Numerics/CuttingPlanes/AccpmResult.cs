namespace CouplingEngine.Numerics.CuttingPlanes;

internal enum AccpmOutcome
{
    GapClosed,
    Infeasible,
    BudgetSpent,
    Stalled,
}

/// <summary>What a query told the master.</summary>
internal enum CutKind
{
    /// <summary>The point is feasible.</summary>
    Optimality,

    /// <summary>The point breaks a limit.</summary>
    Feasibility,

    /// <summary>The objective is not defined at the point.</summary>
    Domain,

    /// <summary>The point breaks only limits that have no slope there, so it gives no feasibility cut.</summary>
    Saturated,
}

/// <summary>One call of the oracle, and the state of the search after it.</summary>
/// <param name="Number">Counts from 1.</param>
/// <param name="Best">The lowest objective at a feasible point so far.</param>
/// <param name="Bound">The lower bound within the box now searched.</param>
/// <param name="Round">0 until the first restart.</param>
internal sealed record AccpmQuery(
    int Number,
    double[] Point,
    double? Objective,
    IReadOnlyList<double> Limits,
    CutKind Kind,
    double? Best,
    double? Bound,
    int Round
);

/// <param name="Point">The best feasible point that was evaluated, or null if there was none.</param>
/// <param name="Value">The objective at <paramref name="Point"/>.</param>
/// <param name="Bound">A lower bound on the objective: a proof if the problem is convex, otherwise an estimate near <paramref name="Point"/>.</param>
/// <param name="Certified">Whether the outcome is proved, given the convexity that the caller vouched for. If not, it is local.</param>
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
