namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The problem of restoring feasibility: minimize t subject to c(x) ≤ t. It has the variables x of another program, and
/// a last one, which is t as a share of <paramref name="startViolation"/>.
/// </summary>
/// <param name="startViolation">The largest constraint at the start.</param>
internal sealed class LeastViolation(INonlinearProgram program, double startViolation) : INonlinearProgram
{
    /// <summary>The last variable at the start, where t is the whole violation.</summary>
    public const double StartShare = 1;

    /// <summary>A little below zero, so that a feasible program is left strictly inside its constraints.</summary>
    private const double MinShare = -1e-3;

    private readonly double[] _lower = [.. program.Lower, MinShare];
    private readonly double[] _upper = [.. program.Upper, double.PositiveInfinity];

    public ReadOnlySpan<double> Lower => _lower;

    public ReadOnlySpan<double> Upper => _upper;

    public int ConstraintCount => program.ConstraintCount;

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        double originalObjective = program.Evaluate(x[..^1], constraints);
        double allowedViolation = startViolation * x[^1];
        foreach (ref double constraint in constraints)
        {
            constraint -= allowedViolation;
        }

        // The original objective plays no part, except that the point has to stay in its domain.
        return double.IsFinite(originalObjective) ? allowedViolation : double.NaN;
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        program.Gradient(objectiveWeight: 0, constraintWeights, gradient[..^1]);
        gradient[^1] = startViolation * objectiveWeight;
        foreach (double weight in constraintWeights)
        {
            gradient[^1] -= startViolation * weight;
        }
    }
}
