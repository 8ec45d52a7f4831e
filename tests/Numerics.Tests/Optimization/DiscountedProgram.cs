using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Numerics.Tests.Optimization;

/// <summary>
/// Abatement in small: minimize offset + Σ discountⁿ (muₙ^2.6/2.6 - priceₙ muₙ), with cumulative emissions Σ (1 - muₙ)
/// at most the budget in every period. The optimum is muₙ^1.6 = priceₙ + multiplier/discountⁿ, up to muₙ = 1
/// (Hotelling's rule).
/// </summary>
internal sealed class DiscountedProgram(int periods, double discount, double budget) : INonlinearProgram
{
    private const double Exponent = 2.6;
    private const double Offset = 150_000;

    private readonly double[] _lower = new double[periods];
    private readonly double[] _upper = [.. Enumerable.Repeat(1.0, periods)];
    private double[] _control = [];

    public ReadOnlySpan<double> Lower => _lower;

    public ReadOnlySpan<double> Upper => _upper;

    public int ConstraintCount => periods;

    public double[] Optimum(double multiplier)
    {
        double MarginalCost(int n) => Price(n) + multiplier / Math.Pow(discount, n);
        double Control(int n) => Math.Min(1, Math.Pow(MarginalCost(n), 1 / (Exponent - 1)));

        return [.. Enumerable.Range(0, periods).Select(Control)];
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        _control = x.ToArray();
        double cost = Offset;
        double emitted = 0;
        for (int n = 0; n < periods; n++)
        {
            cost += Math.Pow(discount, n) * (Math.Pow(x[n], Exponent) / Exponent - Price(n) * x[n]);
            emitted += 1 - x[n];
            constraints[n] = emitted - budget;
        }

        return cost;
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        double later = 0;
        for (int n = periods - 1; n >= 0; n--)
        {
            later += constraintWeights[n];
            gradient[n] =
                objectiveWeight * Math.Pow(discount, n) * (Math.Pow(_control[n], Exponent - 1) - Price(n)) - later;
        }
    }

    /// <summary>It is zero in some periods, where the cost has no curvature at the optimum.</summary>
    private static double Price(int period) => 0.1 * (period % 7);
}
