namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Decides when <see cref="SequentialQuadratic"/> has converged: the point is feasible, and either no variable would
/// move or several steps in a row have promised next to nothing.
/// </summary>
internal sealed class ConvergenceTest(CountingEvaluator evaluator, Scaling scaling, SolverOptions options)
{
    /// <summary>How many steps in a row have to promise less than the objective's tolerance.</summary>
    private const int RequiredIdleSteps = 3;

    /// <summary>The error that rounding leaves in the objective, as a share of it.</summary>
    private const double ObjectiveRounding = 1e-14;

    /// <summary>
    /// Rounding in the variable with the largest weight limits how well the others can be found: to this share of that
    /// weight.
    /// </summary>
    private const double WeightResolution = 1e-12;

    /// <summary>A step down the scaled gradient may be this many times longer than the tolerance.</summary>
    private const double GradientStepAllowance = 10;

    private int _idleSteps;

    /// <summary>An estimate of how far the objective was from its optimum at the last check.</summary>
    public double ObjectiveError { get; private set; }

    /// <summary>Returns whether the descent has converged. Call it once for each proposed step.</summary>
    public bool Check(Iterate current, QuadraticStep proposal)
    {
        double[] gradient = evaluator.LagrangianGradient(current, proposal.Multipliers);
        ObjectiveError = EstimateObjectiveError(current, proposal, gradient);

        bool isFeasible = current.Violation <= options.FeasibilityTolerance;
        bool isIdle = isFeasible && ObjectiveError < options.ObjectiveTolerance * Math.Abs(current.Objective);
        _idleSteps = isIdle ? _idleSteps + 1 : 0;
        if (_idleSteps >= RequiredIdleSteps)
        {
            return true;
        }

        return isFeasible && !WouldAnyVariableMove(current.Point, proposal.Step, gradient);
    }

    /// <summary>What the step promises, plus rounding, plus Σ multiplier × |constraint|.</summary>
    private static double EstimateObjectiveError(Iterate current, QuadraticStep proposal, double[] gradient)
    {
        double promised = Math.Abs(Vectors.Dot(gradient, proposal.Step));
        double error = promised + ObjectiveRounding * Math.Abs(current.Objective);
        for (int j = 0; j < proposal.Multipliers.Length; j++)
        {
            error += proposal.Multipliers[j] * Math.Abs(current.Constraints[j]);
        }

        return error;
    }

    /// <summary>
    /// Tests the proposed step, and also a step down the scaled gradient: the proposed one may be short only because
    /// the remembered curvature is too large.
    /// </summary>
    private bool WouldAnyVariableMove(double[] point, double[] step, double[] gradient)
    {
        Bounds bounds = evaluator.Bounds;
        double[] curvature = scaling.Curvature;
        double largestWeight = scaling.LargestWeight(point);
        for (int i = 0; i < point.Length; i++)
        {
            double requested = options.Tolerance * bounds.Size(point, i);
            double attainable = WeightResolution * largestWeight / Math.Sqrt(curvature[i]);
            double tolerance = Math.Max(requested, attainable);

            double gradientStep = bounds.Clamp(point[i] - gradient[i] / curvature[i], i) - point[i];
            if (Math.Abs(step[i]) > tolerance || Math.Abs(gradientStep) > GradientStepAllowance * tolerance)
            {
                return true;
            }
        }

        return false;
    }
}
