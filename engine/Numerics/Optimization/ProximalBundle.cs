namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Finishes a descent that has stalled at a kink, such as a minimum or maximum in a module, by the proximal bundle method for
/// functions that need not be convex (Kiwiel 1985). It is applied to the Lagrangian, within the linearized constraints.
/// </summary>
internal sealed class ProximalBundle(
    CountingEvaluator evaluator,
    SolverOptions options,
    Iterate start,
    double[] startMultipliers
)
{
    /// <summary>The gain that counts as none, as a share of the objective.</summary>
    private const double GainTolerance = 1e-11;

    /// <summary>So long that a jump in a slope adds little to the estimate of curvature.</summary>
    private const double ProbeLength = 1e-2;

    /// <summary>A tangent counts as at least this share of its squared distance too low, so that far ones prove nothing.</summary>
    private const double Locality = 0.05;

    private const double SufficientDecrease = 0.1,
        SufficientCut = 0.5;
    private const int MostTangents = 40,
        MostHalvings = 20;

    private readonly List<Iterate> _nearby = [];
    private double[] _curvature = [];

    /// <summary>Stands for the size of an objective that happens to be near zero.</summary>
    private double _leastScale;

    public Iterate Center { get; private set; } = start;

    public double[] Multipliers { get; private set; } = startMultipliers;

    /// <summary>What the last step promised.</summary>
    public double ObjectiveError { get; private set; } = double.PositiveInfinity;

    public int Iterations { get; private set; }

    private double Tolerance =>
        Math.Max(GainTolerance, options.ObjectiveTolerance) * Math.Max(Math.Abs(Center.Objective), _leastScale);

    public SolverStop Run(int maxIterations)
    {
        var scaling = new Scaling(evaluator, ProbeLength);
        scaling.Update(Center, Multipliers);
        _curvature = scaling.Curvature;
        _leastScale = 1e-2 * Math.Pow(scaling.LargestWeight(Center.Point), 2);
        for (; Iterations < maxIterations; Iterations++)
        {
            // The tangents depend on the multipliers, and the multipliers on the tangents.
            if (Propose() is null || Propose() is not { } proposal)
            {
                return SolverStop.NoProgress;
            }

            double promised = -ModelChange(proposal.Step);
            double slackWorth = Multipliers
                .Zip(Center.Constraints, (multiplier, value) => multiplier * Math.Abs(value))
                .Sum();
            ObjectiveError = Math.Abs(promised) + slackWorth;
            if (ObjectiveError <= Tolerance && Center.Violation <= options.FeasibilityTolerance)
            {
                return SolverStop.ConvergedAtKink;
            }

            ForgetUnused(proposal.Weights);
            if (!TryLearn(proposal.Step, promised))
            {
                return SolverStop.NoProgress;
            }
        }

        return SolverStop.IterationLimit;
    }

    private BundleStep? Propose()
    {
        for (int j = 0; j < Multipliers.Length; j++)
        {
            if (Center.Constraints[j] > 0)
            {
                evaluator.Normal(Center, j);
            }
        }

        double gainScale = Math.Max(Tolerance, double.IsFinite(ObjectiveError) ? ObjectiveError : 0);
        Tangent[] tangents = [.. _nearby.Select(TangentFrom)];
        evaluator.LagrangianGradient(Center, Multipliers);
        BundleStep? step = BundleModel.Solve(
            evaluator,
            Center,
            Multipliers,
            _curvature,
            tangents,
            gainScale,
            Tolerance / 10,
            options.FeasibilityTolerance
        );
        Multipliers = step?.Multipliers ?? Multipliers;
        return step;
    }

    /// <summary>Shortens a step until its end is a better center, or has a tangent that shows why it is not.</summary>
    private bool TryLearn(double[] step, double promised)
    {
        double slope = Vectors.Dot(evaluator.LagrangianGradient(Center, Multipliers), step);
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            double share = Math.Pow(0.5, halvings);
            Iterate trial = evaluator.Evaluate(LineSearch.Along(Center.Point, share, step));
            if (!trial.IsFinite || !Iterate.AllFinite(evaluator.LagrangianGradient(trial, Multipliers)))
            {
                continue;
            }

            if (evaluator.WidenWorkingSet(Center, trial, options.FeasibilityTolerance))
            {
                return true;
            }

            bool onlyRestores = promised <= Tolerance;
            if (onlyRestores || Lagrangian(trial) - Lagrangian(Center) <= -SufficientDecrease * share * promised)
            {
                evaluator.CarryWorkingSet(Center, trial);
                _nearby.Add(Center);
                Center = trial;
                return true;
            }

            if (slope + TangentFrom(trial).HeightAt(step) >= -SufficientCut * promised)
            {
                _nearby.Add(trial);
                return true;
            }
        }

        return false;
    }

    /// <summary>The change of the Lagrangian over a step, by the highest tangent.</summary>
    private double ModelChange(double[] step)
    {
        double height = _nearby.Select(point => TangentFrom(point).HeightAt(step)).Append(0).Max();
        return Vectors.Dot(evaluator.LagrangianGradient(Center, Multipliers), step) + height;
    }

    private Tangent TangentFrom(Iterate point)
    {
        double[] gradient = evaluator.LagrangianGradient(point, Multipliers);
        double[] toCenter = LineSearch.Along(Center.Point, -1, point.Point);
        double depth = Lagrangian(Center) - Lagrangian(point) - Vectors.Dot(gradient, toCenter);
        double squaredDistance = toCenter.Zip(_curvature, (move, curvature) => curvature * move * move).Sum();

        Vectors.AddScaled(gradient, -1, evaluator.LagrangianGradient(Center, Multipliers));
        return new Tangent(gradient, Math.Max(Math.Abs(depth), Locality * squaredDistance));
    }

    private double Lagrangian(Iterate at) => at.Objective + Vectors.Dot(Multipliers, at.Constraints);

    private void ForgetUnused(double[] weights)
    {
        if (_nearby.Count >= MostTangents)
        {
            _nearby.RemoveAt(Array.IndexOf(weights, weights.Min()));
        }
    }
}
