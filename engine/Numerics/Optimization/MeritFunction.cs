namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The exact penalty function f + Σ penalty × max(c, 0), which weighs a gain in the objective f against broken
/// constraints c (Han 1977; Powell 1978).
/// </summary>
internal sealed class MeritFunction(CountingEvaluator evaluator, int constraintCount)
{
    /// <summary>The function is exact only if each penalty exceeds its multiplier; it is kept this far above.</summary>
    private const double PenaltyPerMultiplier = 1.5;

    private readonly double[] _penalties = new double[constraintCount];

    /// <summary>Powell's rule: a penalty rises at once to what its multiplier needs, and falls only halfway.</summary>
    public void UpdatePenalties(double[] multipliers)
    {
        for (int j = 0; j < constraintCount; j++)
        {
            double needed = PenaltyPerMultiplier * multipliers[j];
            _penalties[j] = Math.Max(needed, (_penalties[j] + needed) / 2);
        }
    }

    public double ValueAt(Iterate iterate)
    {
        double penalty = 0;
        for (int j = 0; j < constraintCount; j++)
        {
            penalty += _penalties[j] * Math.Max(iterate.Constraints[j], 0);
        }

        return iterate.Objective + penalty;
    }

    /// <summary>The change over a whole step, if the objective and the constraints were linear.</summary>
    public double SlopeAlong(Iterate start, double[] step)
    {
        double slope = Vectors.Dot(evaluator.Gradient(start), step);
        for (int j = 0; j < constraintCount; j++)
        {
            if (start.Normals[j] is { } normal)
            {
                double violationBefore = Math.Max(start.Constraints[j], 0);
                double violationAfter = Math.Max(start.Constraints[j] + Vectors.Dot(normal, step), 0);
                slope += _penalties[j] * (violationAfter - violationBefore);
            }
        }

        return slope;
    }

    /// <summary>
    /// The size of the function's terms, which sets its rounding error. A value near zero may be the difference of
    /// large terms; those show in the slopes.
    /// </summary>
    public double MagnitudeAt(Iterate iterate)
    {
        double magnitude = Math.Abs(iterate.Objective) + SizeOfLinearTerms(evaluator.Gradient(iterate), iterate.Point);
        for (int j = 0; j < constraintCount; j++)
        {
            double[]? normal = iterate.Normals[j];
            if (_penalties[j] > 0 && normal is not null)
            {
                magnitude += _penalties[j] * SizeOfLinearTerms(normal, iterate.Point);
            }
        }

        return magnitude;
    }

    private static double SizeOfLinearTerms(double[] gradient, double[] point)
    {
        double sum = 0;
        for (int i = 0; i < gradient.Length; i++)
        {
            sum += Math.Abs(gradient[i] * point[i]);
        }

        return sum;
    }
}
