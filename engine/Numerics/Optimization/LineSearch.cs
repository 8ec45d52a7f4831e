namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Decides how much of a step to take, by the exact penalty function f + Σ penalty × max(c, 0) (Han 1977; Powell 1978).
/// Once its changes drown in rounding, the slope of the Lagrangian decides instead (Hager and Zhang 2005), since that still
/// resolves the heavily discounted variables.
/// </summary>
internal sealed class LineSearch(CountingEvaluator evaluator, int constraintCount)
{
    private const int MaxTrials = 25;
    private const double SufficientDecrease = 1e-4;

    /// <summary>The relative change of the penalty function below which it is not trusted.</summary>
    private const double Resolution = 1e-12;

    private readonly double[] _penalties = new double[constraintCount];

    public static double[] Along(double[] point, double share, double[] step)
    {
        double[] moved = (double[])point.Clone();
        Vectors.AddScaled(moved, share, step);
        return moved;
    }

    /// <summary>Returns the next iterate, or null if no share of the step is an improvement.</summary>
    /// <param name="trial">The end of the full step.</param>
    /// <param name="correct">Gives a step that allows for the curvature of the constraints seen at a trial point, or null.</param>
    public Iterate? Search(Iterate from, QuadraticStep proposal, Iterate trial, Func<Iterate, double[]?> correct)
    {
        double[] step = proposal.Step,
            multipliers = proposal.Multipliers;
        for (int j = 0; j < constraintCount; j++)
        {
            _penalties[j] = Math.Max(1.5 * multipliers[j], (_penalties[j] + 1.5 * multipliers[j]) / 2);
        }

        double merit = Merit(from),
            slope = Slope(from, step),
            noise = Resolution * Magnitude(from);
        double lagrangianSlope = Vectors.Dot(evaluator.LagrangianGradient(from, multipliers), step);
        double[]? corrected = null;
        double share = 1;
        for (int count = 0; count < MaxTrials; count++)
        {
            double change = trial.IsFinite ? Merit(trial) - merit : double.PositiveInfinity,
                shrink;
            if (-share * slope > noise || change > noise)
            {
                // Near a singularity the slope promises more than any step can give, so a plain, large decrease counts too.
                if (
                    change <= Math.Max(SufficientDecrease * share * slope, -1e6 * noise)
                    && Iterate.AllFinite(evaluator.LagrangianGradient(trial, multipliers))
                )
                {
                    return trial;
                }

                shrink = -share * slope / (2 * (change - share * slope));
            }
            else
            {
                double slopeThere = Vectors.Dot(evaluator.LagrangianGradient(trial, multipliers), step);
                if (slopeThere <= 0.9 * Math.Abs(lagrangianSlope) + 1e-16 * noise)
                {
                    return trial;
                }

                shrink = lagrangianSlope / (lagrangianSlope - slopeThere);
            }

            if (count > 0 || !trial.IsFinite || trial.Violation == 0 || (corrected = correct(trial)) is null)
            {
                share *= shrink > 0.1 ? Math.Min(shrink, 0.5) : 0.1;
            }

            // The arc starts along the step and ends at the corrected one.
            trial = evaluator.Evaluate(
                corrected is null
                    ? Along(from.Point, share, step)
                    : Along(Along(from.Point, share * (1 - share), step), share * share, corrected)
            );
        }

        return null;
    }

    private double Merit(Iterate at)
    {
        double penalty = 0;
        for (int j = 0; j < constraintCount; j++)
        {
            penalty += _penalties[j] * Math.Max(at.Constraints[j], 0);
        }

        return at.Objective + penalty;
    }

    /// <summary>The change of the penalty function over the whole step, were all functions linear.</summary>
    private double Slope(Iterate at, double[] step)
    {
        double slope = Vectors.Dot(evaluator.Gradient(at), step);
        for (int j = 0; j < constraintCount; j++)
        {
            if (at.Normals[j] is { } normal)
            {
                slope +=
                    _penalties[j]
                    * (Math.Max(at.Constraints[j] + Vectors.Dot(normal, step), 0) - Math.Max(at.Constraints[j], 0));
            }
        }

        return slope;
    }

    /// <summary>The size of the terms in the penalty function. A value near zero may be the difference of large ones, which its slopes betray.</summary>
    private double Magnitude(Iterate at)
    {
        double Terms(double[] gradient)
        {
            double sum = 0;
            for (int i = 0; i < gradient.Length; i++)
            {
                sum += Math.Abs(gradient[i] * at.Point[i]);
            }

            return sum;
        }

        double magnitude = Math.Abs(at.Objective) + Terms(evaluator.Gradient(at));
        for (int j = 0; j < constraintCount; j++)
        {
            magnitude += _penalties[j] > 0 && at.Normals[j] is { } normal ? _penalties[j] * Terms(normal) : 0;
        }

        return magnitude;
    }
}
