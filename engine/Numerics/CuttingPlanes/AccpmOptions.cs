namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Settings of <see cref="Accpm"/>. The larger of the absolute and the relative tolerance applies.</summary>
internal sealed record AccpmOptions
{
    /// <summary>The gap between the best value and the bound that is small enough, in the objective's unit.</summary>
    public double AbsoluteTolerance { get; init; } = 1e-6;

    /// <summary>The same as a share of the distance between the best value and <see cref="ReferenceValue"/>.</summary>
    public double RelativeTolerance { get; init; } = 1e-6;

    /// <summary>
    /// The objective without limits, if known. It takes an arbitrary offset out of the relative tolerance.
    /// </summary>
    public double ReferenceValue { get; init; }

    /// <summary>The most calls of the oracle, over all restarts.</summary>
    public int MaxQueries { get; init; } = 1000;

    /// <summary>The pull of the next query toward the best point, with the box scaled to [-1, 1].</summary>
    public double ProximalWeight { get; init; } = 1;

    /// <summary>
    /// The weight of the ceiling that the best value puts on the objective, where each cut has weight 1. By default it
    /// is the number of cuts, so that they do not push the center against the ceiling as they pile up.
    /// </summary>
    public double? EpigraphWeight { get; init; }

    /// <summary>
    /// Whether the caller declares the objective and the limits convex. Unless the audit disproves that, the result is
    /// certified and needs no restart.
    /// </summary>
    public bool Convex { get; init; }

    /// <summary>
    /// A point that meets the limits if any does, such as the lowest attainable path. It is queried only if no other
    /// feasible point is found.
    /// </summary>
    public double[]? Fallback { get; init; }

    /// <summary>
    /// For a good start: the half-width of the first box around it, as a share of each range. The box moves and grows
    /// as needed.
    /// </summary>
    public double? TrustRadius { get; init; }

    /// <summary>The noise in a limit's value, which the audit does not take for curvature.</summary>
    public double LimitNoise { get; init; }

    /// <summary>
    /// The relative error of a subgradient's components, which the audit does not take for curvature.
    /// </summary>
    public double GradientError { get; init; } = 1e-6;
}
