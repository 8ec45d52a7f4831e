namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Estimates the Lagrangian's curvature along each variable from differences of its gradient. A probe moves a whole
/// group of variables for one gradient, as is usual for banded matrices: three probes each
/// move every third free variable. What the other probes do to a variable's slope is added in part, as in a row sum of
/// the Hessian, so that the estimate cannot cancel to nothing and strongly coupled variables do not overshoot.
/// </summary>
/// <param name="probeLength">How far a probe moves each variable, as a share of its size.</param>
internal sealed class CurvatureEstimator(CountingEvaluator evaluator, double probeLength)
{
    private const int FreeProbeCount = 3;

    /// <summary>
    /// Variables that are pressed against a bound get the last probe to themselves: while they stay there, their effect
    /// on the others does not count.
    /// </summary>
    private const int HeldProbe = FreeProbeCount;

    /// <summary>The weight of a change in a variable's slope that comes from moving other variables.</summary>
    private const double CrossWeight = 0.3;

    // The curvature is at least these shares of the slopes of the Lagrangian and the objective, over the size.
    private const double LagrangianSlopeShare = 0.1;
    private const double ObjectiveSlopeShare = 1e-3;

    /// <summary>A curvature up to this counts as none.</summary>
    private const double NegligibleCurvature = 1e-150;

    private readonly Bounds _bounds = evaluator.Bounds;

    /// <summary>A positive curvature for each variable.</summary>
    public double[] Estimate(Iterate iterate, double[] multipliers)
    {
        double[] point = iterate.Point;
        double[] gradient = evaluator.LagrangianGradient(iterate, multipliers);
        int[] probeOf = AssignProbes(point, gradient);

        double[] curvature = new double[point.Length];
        for (int probe = 0; probe <= HeldProbe; probe++)
        {
            if (GradientAfterProbe(probe, probeOf, point, multipliers) is not { } probedGradient)
            {
                continue;
            }

            for (int i = 0; i < point.Length; i++)
            {
                double change = Math.Abs(probedGradient[i] - gradient[i]) / (probeLength * _bounds.Size(point, i));
                if (double.IsFinite(change))
                {
                    curvature[i] += change * WeightOf(probe, ownProbe: probeOf[i]);
                }
            }
        }

        RaiseWhereLinear(curvature, iterate, gradient);
        FillWhereConstant(curvature, point);
        return curvature;
    }

    /// <summary>How much a probe counts for a variable that <paramref name="ownProbe"/> moves.</summary>
    private static double WeightOf(int probe, int ownProbe)
    {
        if (probe == ownProbe)
        {
            return 1;
        }

        return probe == HeldProbe || ownProbe == HeldProbe ? 0 : CrossWeight;
    }

    /// <summary>For each variable, the probe that moves it.</summary>
    private int[] AssignProbes(double[] point, double[] gradient)
    {
        int[] probeOf = new int[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            double downhillBound = gradient[i] > 0 ? _bounds.Lower[i] : _bounds.Upper[i];
            bool isHeld = point[i] == downhillBound || _bounds.Size(point, i) == 0;
            probeOf[i] = isHeld ? HeldProbe : i % FreeProbeCount;
        }

        return probeOf;
    }

    /// <summary>The Lagrangian's gradient, or null if the probe moves nothing or leaves the domain.</summary>
    private double[]? GradientAfterProbe(int probe, int[] probeOf, double[] point, double[] multipliers)
    {
        double[] moved = (double[])point.Clone();
        for (int i = 0; i < point.Length; i++)
        {
            if (probeOf[i] == probe)
            {
                moved[i] += ProbeMove(point, i);
            }
        }

        if (moved.AsSpan().SequenceEqual(point))
        {
            return null;
        }

        Iterate probed = evaluator.Evaluate(moved);
        return probed.IsFinite ? evaluator.WeightedGradient(probed, objectiveWeight: 1, multipliers) : null;
    }

    private double ProbeMove(double[] point, int variable)
    {
        // Alternating signs cancel the weak effects of the many distant variables.
        int placeInProbe = variable / FreeProbeCount;
        int sign = placeInProbe % 2 == 0 ? 1 : -1;
        double move = sign * probeLength * _bounds.Size(point, variable);

        double end = point[variable] + move;
        bool leavesBounds = end < _bounds.Lower[variable] || end > _bounds.Upper[variable];
        return leavesBounds ? -move : move;
    }

    /// <summary>
    /// Where the Lagrangian is linear in a variable, its slope sets the scale. A fixed variable gets 1.
    /// </summary>
    private void RaiseWhereLinear(double[] curvature, Iterate iterate, double[] lagrangianGradient)
    {
        double[] objectiveGradient = evaluator.Gradient(iterate);
        for (int i = 0; i < curvature.Length; i++)
        {
            double size = _bounds.Size(iterate.Point, i);
            double fromLagrangian = LagrangianSlopeShare * Math.Abs(lagrangianGradient[i]);
            double fromObjective = ObjectiveSlopeShare * Math.Abs(objectiveGradient[i]);
            curvature[i] = size > 0 ? Math.Max(curvature[i], (fromLagrangian + fromObjective) / size) : 1;
        }
    }

    /// <summary>Where the Lagrangian is constant in a variable, the weakest other variable sets the scale.</summary>
    private void FillWhereConstant(double[] curvature, double[] point)
    {
        double weakestEffect = double.PositiveInfinity;
        for (int i = 0; i < curvature.Length; i++)
        {
            double size = _bounds.Size(point, i);
            if (size > 0 && curvature[i] > NegligibleCurvature)
            {
                weakestEffect = Math.Min(weakestEffect, curvature[i] * size * size);
            }
        }

        double assumedEffect = double.IsFinite(weakestEffect) ? weakestEffect : 1;
        for (int i = 0; i < curvature.Length; i++)
        {
            if (curvature[i] <= NegligibleCurvature)
            {
                double size = _bounds.Size(point, i);
                curvature[i] = assumedEffect / (size * size);
            }
        }
    }
}
