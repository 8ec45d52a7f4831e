namespace CouplingEngine.Numerics.Optimization;

/// <summary>Why the optimizer stopped. It tells apart the causes of each <see cref="SolverStatus"/>.</summary>
internal enum SolverStop
{
    /// <summary>No variable would move by more than the tolerance.</summary>
    Converged,

    /// <summary>The slopes jump at the point, and a mixture of those around it promises no gain.</summary>
    ConvergedAtKink,

    /// <summary>No point was found that meets the constraints.</summary>
    Infeasible,

    /// <summary>All of <see cref="SolverOptions.MaxIterations"/> were spent.</summary>
    IterationLimit,

    /// <summary>No step was an improvement, although the slopes promise one.</summary>
    NoProgress,

    /// <summary>The steps that promise an improvement lead to values that are not finite.</summary>
    EdgeOfDomain,

    /// <summary>No point was found at which the values and slopes are finite.</summary>
    NoFiniteStart,
}
