namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The kind of cut that the answer to a query gives.</summary>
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
/// <param name="Bound">The lower bound within the box that is being searched.</param>
/// <param name="Restarts">The number of restarts so far.</param>
internal sealed record AccpmQuery(
    int Number,
    double[] Point,
    double? Objective,
    IReadOnlyList<double> Limits,
    CutKind Kind,
    double? Best,
    double? Bound,
    int Restarts
);
