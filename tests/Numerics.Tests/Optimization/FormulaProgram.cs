using System.Numerics;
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
        Complex WeightedLimits(Complex[] x) =>
            Formulas.Sum(weights.Length, j => weights[j] == 0 ? 0 : weights[j] * limits[j](x));
        Formula sum = x => objectiveWeight * objective(x) + WeightedLimits(x);

        double[] result = DifferenceStep is null ? sum.Gradient(_point) : ForwardDifferences(sum, DifferenceStep.Value);
        result.CopyTo(gradient);
    }

    private double[] ForwardDifferences(Formula formula, double step)
    {
        double[] slopes = new double[_point.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            double[] moved = [.. _point];
            moved[i] += step;
            slopes[i] = (formula.At(moved) - formula.At(_point)) / step;
        }

        return slopes;
    }
}
