namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Why the master stopped. It tells apart the causes of <see cref="AccpmOutcome.Stalled"/>.</summary>
internal enum AccpmStop
{
    /// <summary>The best value is within the tolerance of the lower bound.</summary>
    GapClosed,

    /// <summary>No point meets the limits.</summary>
    Infeasible,

    /// <summary>All of <see cref="AccpmOptions.MaxQueries"/> were spent.</summary>
    QueryLimit,

    /// <summary>
    /// What the cuts leave is too thin to hold a new query: the tolerance is below the precision of the answers.
    /// </summary>
    PrecisionLimit,

    /// <summary>
    /// The cuts exclude every point, even after all repairs allowed: the slopes are wrong, or the functions are far
    /// from convex.
    /// </summary>
    ConflictingCuts,

    /// <summary>A broken limit had no slope anywhere on the way to a feasible point.</summary>
    LimitWithoutSlope,

    /// <summary>Searches in ever smaller boxes neither improved the best point nor confirmed it.</summary>
    Unconfirmed,
}
