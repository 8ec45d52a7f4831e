namespace CouplingEngine.Studies.Games;

/// <summary>A policy at which the first-order conditions of all sides hold.</summary>
/// <param name="Policy">The value of each decision.</param>
/// <param name="Payoffs">The objective of each player.</param>
/// <param name="PayoffError">An estimate of how far any of those is from its value at the exact equilibrium.</param>
internal sealed record Equilibrium(Coalition Coalition, double[] Policy, double[] Payoffs, double PayoffError)
{
    /// <summary>What each player's side can gain by its best deviation; null until that has been sought.</summary>
    public double[]? DeviationGains { get; init; }

    /// <summary>For each decision, the curvature of its side's objective; null where that was not measured.</summary>
    public double[]? Curvature { get; init; }

    /// <summary>The relative error of the slopes of heavy modules; zero without any.</summary>
    public double SlopeError { get; init; }
}

/// <summary>A game has no equilibrium, or none was found. The message says why, with a remedy.</summary>
internal sealed class NoEquilibriumException(string message) : Exception(message)
{
    /// <summary>The result to report where the cause is that a side cannot meet its limits.</summary>
    public StudyResult? Infeasibility { get; init; }
}
