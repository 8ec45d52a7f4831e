namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Minimize t subject to c(x) ≤ t. The last variable is t as a share of <paramref name="violation"/>, the largest constraint
/// at the start. It may fall a little below zero, so that a feasible program is left strictly inside its constraints.
/// </summary>
internal sealed class LeastViolation(INonlinearProgram program, double violation) : INonlinearProgram
{
    private readonly double[] _lower = [.. program.Lower, -1e-3],
        _upper = [.. program.Upper, double.PositiveInfinity];

    public ReadOnlySpan<double> Lower => _lower;

    public ReadOnlySpan<double> Upper => _upper;

    public int ConstraintCount => program.ConstraintCount;

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        double objective = program.Evaluate(x[..^1], constraints),
            allowance = violation * x[^1];
        foreach (ref double constraint in constraints)
        {
            constraint -= allowance;
        }

        return double.IsFinite(objective) ? allowance : double.NaN;
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        program.Gradient(0, constraintWeights, gradient[..^1]);
        gradient[^1] = violation * objectiveWeight;
        foreach (double weight in constraintWeights)
        {
            gradient[^1] -= violation * weight;
        }
    }
}
