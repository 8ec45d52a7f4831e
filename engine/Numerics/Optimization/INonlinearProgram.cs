namespace CouplingEngine.Numerics.Optimization;

/// <summary>A problem for <see cref="NonlinearSolver"/>: minimize f(x) subject to c(x) ≤ 0 and bounds on x.</summary>
internal interface INonlinearProgram
{
    /// <summary>The lower bound of each variable; it may be infinite.</summary>
    ReadOnlySpan<double> Lower { get; }

    /// <summary>The upper bound of each variable; it may be infinite.</summary>
    ReadOnlySpan<double> Upper { get; }

    int ConstraintCount { get; }

    /// <summary>
    /// Returns f(x) and fills in c(x). A value that is not finite says that x lies outside the domain.
    /// </summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> constraints);

    /// <summary>
    /// Fills in the gradient of <c>objectiveWeight × f + Σ constraintWeights[j] × c[j]</c> at the point evaluated last.
    /// </summary>
    void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient);
}
