using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Numerics.Tests.Optimization;

internal sealed class FormulaProgram(Formula objective, Formula[] limits, double[] lower, double[] upper)
    : INonlinearProgram
{
    private double[] _point = [];

    /// <summary>If set, gradients are forward differences with this step.</summary>
    public double? DifferenceStep { get; init; }

    public ReadOnlySpan<double> Lower => lower;

    public ReadOnlySpan<double> Upper => upper;

    public int ConstraintCount => limits.Length;

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        _point = x.ToArray();
        Assert.All(_point, (value, i) => Assert.InRange(value, lower[i], upper[i]));
        limits.Select(limit => limit.At(_point)).ToArray().CopyTo(constraints);
        return objective.At(_point);
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        double[] weights = constraintWeights.ToArray();
        Formula sum = x =>
            objectiveWeight * objective(x)
            + Formulas.Sum(weights.Length, j => weights[j] == 0 ? 0 : weights[j] * limits[j](x));
        double[] result = DifferenceStep is { } step
            ?
            [
                .. _point.Select(
                    (_, i) => (sum.At([.. _point.Select((x, k) => k == i ? x + step : x)]) - sum.At(_point)) / step
                ),
            ]
            : sum.Gradient(_point);
        result.CopyTo(gradient);
    }
}
