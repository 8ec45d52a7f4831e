namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Why the master stopped. It tells apart the causes of <see cref="AccpmOutcome.Stalled"/>.</summary>
internal enum AccpmStop
{
    GapClosed,
    Infeasible,
    QueryLimit,

    /// <summary>What the cuts leave is too thin to hold a new query: the tolerance is below the precision of the answers.</summary>
    PrecisionLimit,

    /// <summary>The cuts exclude every point, even after all repairs allowed: the slopes are wrong, or far from convex.</summary>
    ConflictingCuts,

    /// <summary>A broken limit had no slope anywhere on the way to a feasible point.</summary>
    LimitWithoutSlope,

    /// <summary>Searches in ever smaller boxes neither improved the best point nor confirmed it.</summary>
    Unconfirmed,
}
