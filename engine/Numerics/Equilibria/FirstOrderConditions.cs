using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Numerics.Equilibria;

/// <summary>
/// Solves the first-order conditions of all players of a game together: finds a point within the bounds at which each
/// variable has slope zero or is pressed against a bound. It takes Newton steps with the diagonal of the Jacobian, and
/// <see cref="AndersonMixing"/> learns the rest. Nothing guarantees progress, so a caller needs a fallback.
/// </summary>
/// <remarks>
/// The game comes as a program without constraints whose gradient holds, for each variable, the slope of its own
/// player's objective. The program's value only tells whether a point lies in the domain.
/// </remarks>
internal sealed class FirstOrderConditions
{
    private const int MaxSteps = 100;
    private const double ProbeLength = 1e-4;

    /// <summary>The diagonal is kept for as long as each Newton step is below this share of the one before.</summary>
    private const double SlowShare = 0.7;

    /// <summary>How often a step that leaves the domain is halved.</summary>
    private const int MaxHalvings = 6;

    /// <summary>
    /// A step multiplies or divides the distance to the lower bound by at most this. Costs are powers of that distance,
    /// so a curvature holds only nearby.
    /// </summary>
    private const double MaxDistanceRatio = 4;

    /// <summary>Within this share of its size from the lower bound, a variable may step on it or off it.</summary>
    private const double NearBound = 1e-3;

    private readonly CountingEvaluator _evaluator;
    private readonly Bounds _bounds;
    private readonly Scaling _scaling;
    private readonly AndersonMixing _mixing = new();

    public FirstOrderConditions(INonlinearProgram game, CancellationToken cancellation)
    {
        _evaluator = new CountingEvaluator(game, cancellation);
        _bounds = _evaluator.Bounds;
        _scaling = new Scaling(_evaluator, ProbeLength);
    }

    /// <summary>
    /// The point before the last step of the last solution, which shows how much results still change.
    /// </summary>
    public double[] PreviousPoint { get; private set; } = [];

    /// <summary>The diagonal of the Jacobian near the solution, for a similar game to start with.</summary>
    public double[] Curvature => _scaling.Curvature;

    /// <summary>Null if no such point was found.</summary>
    /// <param name="curvature">A guess of the diagonal at the start, which saves measuring it.</param>
    /// <param name="tolerance">The Newton step that counts as none, as a share of each variable's size.</param>
    public double[]? Solve(double[] start, double[]? curvature, double tolerance)
    {
        if (curvature is not null)
        {
            _scaling.Adopt(curvature, start);
        }

        double lastMove = double.PositiveInfinity;
        Iterate? current = _evaluator.Evaluate([.. start]);
        for (int step = 0; step < MaxSteps && current is not null; step++)
        {
            if (!current.IsFinite || !Iterate.AllFinite(_evaluator.Gradient(current)))
            {
                return null;
            }

            double[] image = NewtonImageAfter(lastMove, current);
            double[] move = Vectors.Difference(image, current.Point);
            lastMove = _bounds.LargestMove(current.Point, move);
            double[] next = _mixing.Mix(image, Weighted(move));
            KeepNear(current.Point, next, image);
            if (lastMove <= tolerance)
            {
                PreviousPoint = current.Point;
                return next;
            }

            current = StepToward(next, current.Point);
        }

        return null;
    }

    /// <summary>The Newton image, with the diagonal renewed where there is none or progress is slow.</summary>
    private double[] NewtonImageAfter(double lastMove, Iterate current)
    {
        double[] curvatureBefore = Curvature;
        double[]? image = curvatureBefore.Length == 0 ? null : NewtonImage(current);
        if (image is null || LargestMoveTo(image, current) > SlowShare * lastMove)
        {
            _scaling.Update(current, multipliers: []);
        }

        if (image is not null && Curvature == curvatureBefore)
        {
            return image;
        }

        _mixing.Forget();
        return NewtonImage(current);
    }

    private double LargestMoveTo(double[] image, Iterate current) =>
        _bounds.LargestMove(current.Point, Vectors.Difference(image, current.Point));

    /// <summary>Where each variable would go if it alone moved.</summary>
    private double[] NewtonImage(Iterate current)
    {
        double[] slopes = _evaluator.Gradient(current);
        double[] image = new double[slopes.Length];
        for (int i = 0; i < image.Length; i++)
        {
            image[i] = Restrict(current.Point[i] - slopes[i] / _scaling.Curvature[i], current.Point, i);
        }

        return image;
    }

    /// <summary>
    /// Players' objectives may differ in scale, so moves are compared as shares of each variable's size.
    /// </summary>
    private double[] Weighted(double[] move)
    {
        double[] weighted = new double[move.Length];
        for (int i = 0; i < move.Length; i++)
        {
            double range = _bounds.Upper[i] - _bounds.Lower[i];
            weighted[i] = move[i] / (double.IsFinite(range) && range > 0 ? range : 1);
        }

        return weighted;
    }

    /// <summary>Restricts a mixed point, in place. A variable that is pressed against a bound stays on it.</summary>
    private void KeepNear(double[] point, double[] mixed, double[] image)
    {
        for (int i = 0; i < mixed.Length; i++)
        {
            bool isOnBound = image[i] == _bounds.Lower[i] || image[i] == _bounds.Upper[i];
            mixed[i] = isOnBound ? image[i] : Restrict(mixed[i], point, i);
        }
    }

    private double Restrict(double target, double[] point, int variable)
    {
        double lower = _bounds.Lower[variable];
        if (double.IsInfinity(lower))
        {
            return _bounds.Clamp(target, variable);
        }

        double distance = point[variable] - lower;
        double margin = NearBound * _bounds.Size(point, variable);
        double lowest = lower + distance / MaxDistanceRatio - margin;
        double highest = lower + distance * MaxDistanceRatio + margin;
        return _bounds.Clamp(Math.Clamp(target, lowest, highest), variable);
    }

    /// <summary>Null if even a short step leaves the domain.</summary>
    private Iterate? StepToward(double[] target, double[] from)
    {
        Iterate trial = _evaluator.Evaluate(target);
        for (int halving = 0; halving < MaxHalvings && !trial.IsFinite; halving++)
        {
            trial = _evaluator.Evaluate(Vectors.Along(from, share: 0.5, Vectors.Difference(trial.Point, from)));
        }

        return trial.IsFinite ? trial : null;
    }
}
