namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Finishes a descent that has stalled at a kink, such as a minimum or maximum in a module, by the proximal bundle
/// method for functions that need not be convex (Kiwiel 1985). It is applied to the Lagrangian, within the linearized
/// constraints. The bundle is a set of points near the center, whose tangents describe the kink.
/// </summary>
internal sealed class ProximalBundle
{
    /// <summary>The gain that counts as none, as a share of the objective.</summary>
    private const double GainTolerance = 1e-11;

    /// <summary>The model resolves heights this many times finer than the gain that counts as none.</summary>
    private const double ModelRefinement = 10;

    /// <summary>The objective's size counts as at least this share of the largest effect of one variable.</summary>
    private const double MinObjectiveShare = 1e-2;

    /// <summary>
    /// As a share of each variable's size: so long that a jump in a slope adds little to the estimate of curvature.
    /// </summary>
    private const double ProbeLength = 1e-2;

    /// <summary>
    /// A tangent's depth counts as at least this share of its squared distance, so that far ones prove nothing.
    /// </summary>
    private const double LocalityWeight = 0.05;

    /// <summary>The share of the promised gain that a point has to achieve to become the center.</summary>
    private const double SeriousStepShare = 0.1;

    /// <summary>
    /// Any other point joins the bundle if its tangent leaves at most this share of the promised gain.
    /// </summary>
    private const double NullStepShare = 0.5;

    /// <summary>When the bundle has this many points, the one with the least weight makes room.</summary>
    private const int MaxBundleSize = 40;

    /// <summary>The most points that are tried along one step, each half as far as the one before.</summary>
    private const int MaxTrials = 20;

    private readonly CountingEvaluator _evaluator;
    private readonly SolverOptions _options;
    private readonly WorkingSet _workingSet;
    private readonly BundleModel _model;
    private readonly double[] _curvature;
    private readonly List<Iterate> _bundle = [];

    /// <summary>Stands for the size of an objective that happens to be near zero.</summary>
    private readonly double _minObjectiveSize;

    /// <summary>Estimates the curvature at the start, which costs a few evaluations and gradients.</summary>
    public ProximalBundle(CountingEvaluator evaluator, SolverOptions options, Iterate start, double[] multipliers)
    {
        _evaluator = evaluator;
        _options = options;
        _workingSet = new WorkingSet(evaluator, options.FeasibilityTolerance);
        Center = start;
        Multipliers = multipliers;

        var scaling = new Scaling(evaluator, ProbeLength);
        scaling.Update(start, multipliers);
        _curvature = scaling.Curvature;
        _minObjectiveSize = MinObjectiveShare * Math.Pow(scaling.LargestWeight(start.Point), 2);
        _model = new BundleModel(evaluator, _curvature, options.FeasibilityTolerance);
    }

    /// <summary>The best point so far, from which steps start.</summary>
    public Iterate Center { get; private set; }

    public double[] Multipliers { get; private set; }

    /// <summary>What the last step promised, and what the constraints' distance from tightness is worth.</summary>
    public double ObjectiveError { get; private set; } = double.PositiveInfinity;

    public int Iterations { get; private set; }

    /// <summary>The gain that counts as none, in the objective's unit.</summary>
    private double Tolerance
    {
        get
        {
            double objectiveSize = Math.Max(Math.Abs(Center.Objective), _minObjectiveSize);
            return Math.Max(GainTolerance, _options.ObjectiveTolerance) * objectiveSize;
        }
    }

    public SolverStop Run(int maxIterations)
    {
        while (Iterations < maxIterations)
        {
            if (ProposeStep() is not { } proposal)
            {
                return SolverStop.NoProgress;
            }

            double promisedGain = -PredictedChange(proposal.Step);
            ObjectiveError = Math.Abs(promisedGain) + ComplementarityError();
            if (ObjectiveError <= Tolerance && Center.Violation <= _options.FeasibilityTolerance)
            {
                return SolverStop.ConvergedAtKink;
            }

            MakeRoomInBundle(proposal.Weights);
            if (!TryStep(proposal.Step, promisedGain))
            {
                return SolverStop.NoProgress;
            }

            Iterations++;
        }

        return SolverStop.IterationLimit;
    }

    /// <summary>
    /// The tangents depend on the multipliers, and the multipliers on the tangents, so the model is solved twice.
    /// </summary>
    private BundleStep? ProposeStep()
    {
        BundleStep? first = SolveModel();
        return first is null ? null : SolveModel();
    }

    /// <summary>Also takes over the multipliers of the solution. Returns null if there is none.</summary>
    private BundleStep? SolveModel()
    {
        for (int j = 0; j < Multipliers.Length; j++)
        {
            if (Center.Constraints[j] > 0)
            {
                _workingSet.Add(Center, j);
            }
        }

        Tangent[] tangents = [.. _bundle.Select(TangentFrom)];

        // The model needs the normals of the constraints that have multipliers, even while the bundle is empty.
        _evaluator.LagrangianGradient(Center, Multipliers);

        double lastError = double.IsFinite(ObjectiveError) ? ObjectiveError : 0;
        double gainScale = Math.Max(Tolerance, lastError);
        BundleStep? step = _model.Solve(Center, Multipliers, tangents, gainScale, Tolerance / ModelRefinement);
        if (step is not null)
        {
            Multipliers = step.Multipliers;
        }

        return step;
    }

    /// <summary>
    /// Shortens a step until its end is a better center (a serious step), or improves the model by a constraint or a
    /// tangent that shows why it is not (a null step).
    /// </summary>
    private bool TryStep(double[] step, double promisedGain)
    {
        double slopeAtCenter = SlopeAtCenter(step);
        for (int halvings = 0; halvings < MaxTrials; halvings++)
        {
            double share = Math.Pow(0.5, halvings);
            Iterate trial = _evaluator.Evaluate(Vectors.Along(Center.Point, share, step));
            if (!_evaluator.HasFiniteValuesAndSlopes(trial, Multipliers))
            {
                continue;
            }

            if (_workingSet.AddBroken(Center, trial))
            {
                return true;
            }

            bool onlyRestoresFeasibility = promisedGain <= Tolerance;
            double change = Lagrangian(trial) - Lagrangian(Center);
            if (onlyRestoresFeasibility || change <= -SeriousStepShare * share * promisedGain)
            {
                MoveCenterTo(trial);
                return true;
            }

            double changeByNewTangent = slopeAtCenter + TangentFrom(trial).HeightAt(step);
            if (changeByNewTangent >= -NullStepShare * promisedGain)
            {
                _bundle.Add(trial);
                return true;
            }
        }

        return false;
    }

    private void MoveCenterTo(Iterate next)
    {
        _workingSet.CarryOver(Center, next);
        _bundle.Add(Center);
        Center = next;
    }

    /// <summary>The change of the Lagrangian over a step, by the highest tangent.</summary>
    private double PredictedChange(double[] step)
    {
        IEnumerable<double> heights = _bundle.Select(point => TangentFrom(point).HeightAt(step));

        // The center's own tangent has height zero.
        double highest = heights.Append(0).Max();
        return SlopeAtCenter(step) + highest;
    }

    private double SlopeAtCenter(double[] step) =>
        Vectors.Dot(_evaluator.LagrangianGradient(Center, Multipliers), step);

    /// <summary>Σ multiplier × |constraint|, which is zero at an optimum.</summary>
    private double ComplementarityError() =>
        Multipliers.Zip(Center.Constraints, (multiplier, constraint) => multiplier * Math.Abs(constraint)).Sum();

    private Tangent TangentFrom(Iterate point)
    {
        double[] gradient = _evaluator.LagrangianGradient(point, Multipliers);
        double[] toCenter = Vectors.Difference(Center.Point, point.Point);
        double linearizationError = Lagrangian(Center) - Lagrangian(point) - Vectors.Dot(gradient, toCenter);
        double squaredDistance = toCenter.Zip(_curvature, (move, curvature) => curvature * move * move).Sum();
        double depth = Math.Max(Math.Abs(linearizationError), LocalityWeight * squaredDistance);

        double[] slopeChange = gradient;
        Vectors.Subtract(slopeChange, _evaluator.LagrangianGradient(Center, Multipliers));
        return new Tangent(slopeChange, depth);
    }

    private double Lagrangian(Iterate iterate) => iterate.Objective + Vectors.Dot(Multipliers, iterate.Constraints);

    private void MakeRoomInBundle(double[] weights)
    {
        if (_bundle.Count >= MaxBundleSize)
        {
            int leastUsed = Array.IndexOf(weights, weights.Min());
            _bundle.RemoveAt(leastUsed);
        }
    }
}
