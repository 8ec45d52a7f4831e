namespace CouplingEngine.Numerics.Optimization;

/// <summary>Settings of <see cref="NonlinearSolver"/>.</summary>
internal sealed record SolverOptions
{
    /// <summary>The step that counts as converged, as a share of each variable's size.</summary>
    public double Tolerance { get; init; } = 1e-7;

    /// <summary>
    /// For gradients too noisy to meet <see cref="Tolerance"/>: it is also enough that several steps in a row promise
    /// less than this share of the objective. Variables that hardly matter are then left unconverged.
    /// </summary>
    public double ObjectiveTolerance { get; init; }

    /// <summary>By how much a constraint may exceed zero, in its own unit.</summary>
    public double FeasibilityTolerance { get; init; } = 1e-7;

    /// <summary>The most steps from each start: the warm one, and the ordinary one if that fails.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>Takes the place of the start, and saves finding the active constraints again.</summary>
    public WarmStart? WarmStart { get; init; }

    /// <summary>Settings for gradients that come from finite differences.</summary>
    public static SolverOptions ForFiniteDifferences { get; } =
        new()
        {
            Tolerance = 1e-5,
            ObjectiveTolerance = 1e-10,
            FeasibilityTolerance = 1e-6,
        };
}
