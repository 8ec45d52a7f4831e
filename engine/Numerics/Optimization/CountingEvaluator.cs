namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Calls a program for values and derivatives, and counts the calls. A program differentiates only at the point that it
/// evaluated last, so an earlier point is evaluated again when its derivatives are wanted.
/// </summary>
internal sealed class CountingEvaluator(INonlinearProgram program, CancellationToken cancellation)
{
    /// <summary>How many other points are tried if the start lies outside the domain.</summary>
    private const int MaxAlternativeStarts = 8;

    private readonly double[] _zeroConstraintWeights = new double[program.ConstraintCount];
    private Iterate? _lastEvaluated;

    public Bounds Bounds { get; } = new(program.Lower.ToArray(), program.Upper.ToArray());

    public int Evaluations { get; private set; }

    public int EvaluationsOutsideDomain { get; private set; }

    public int Gradients { get; private set; }

    private int ConstraintCount => _zeroConstraintWeights.Length;

    /// <summary>Moves the point within its bounds, in place, and evaluates it.</summary>
    public Iterate Evaluate(double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = Bounds.Clamp(point[i], i);
        }

        Evaluations++;
        double[] constraints = new double[ConstraintCount];
        double objective = program.Evaluate(point, constraints);
        _lastEvaluated = new Iterate(point, objective, constraints);
        if (!_lastEvaluated.IsFinite)
        {
            EvaluationsOutsideDomain++;
        }

        return _lastEvaluated;
    }

    /// <summary>
    /// Evaluates a start. If it lies outside the domain, as when damages exceed output, points toward the upper and the
    /// lower corner of the bounds are tried in turn: half of the way there, then three quarters, and so on.
    /// </summary>
    public Iterate EvaluateStart(double[] start)
    {
        Iterate given = Evaluate((double[])start.Clone());
        if (given.IsFinite)
        {
            return given;
        }

        for (int attempt = 0; attempt < MaxAlternativeStarts; attempt++)
        {
            double[] corner = attempt % 2 == 0 ? Bounds.Upper : Bounds.Lower;
            int halvings = 1 + attempt / 2;
            double shareOfWay = 1 - Math.Pow(0.5, halvings);
            Iterate alternative = Evaluate(TowardCorner(given.Point, corner, shareOfWay));
            if (alternative.IsFinite)
            {
                return alternative;
            }
        }

        return given;
    }

    /// <summary>The objective's gradient. The iterate keeps it, so it must not be changed.</summary>
    public double[] Gradient(Iterate iterate)
    {
        iterate.Gradient ??= WeightedGradient(iterate, objectiveWeight: 1, _zeroConstraintWeights);
        return iterate.Gradient;
    }

    /// <summary>A constraint's gradient. The iterate keeps it, which puts it in the <see cref="WorkingSet"/>.</summary>
    public double[] Normal(Iterate iterate, int constraint)
    {
        if (iterate.Normals[constraint] is { } known)
        {
            return known;
        }

        double[] constraintWeights = new double[ConstraintCount];
        constraintWeights[constraint] = 1;
        double[] normal = WeightedGradient(iterate, objectiveWeight: 0, constraintWeights);
        iterate.Normals[constraint] = normal;
        return normal;
    }

    /// <summary>
    /// A new array with the Lagrangian's gradient, summed from its parts. This brings every constraint that has a
    /// multiplier into the working set.
    /// </summary>
    public double[] LagrangianGradient(Iterate iterate, double[] multipliers)
    {
        double[] sum = (double[])Gradient(iterate).Clone();
        for (int j = 0; j < multipliers.Length; j++)
        {
            if (multipliers[j] > 0)
            {
                Vectors.AddScaled(sum, multipliers[j], Normal(iterate, j));
            }
        }

        return sum;
    }

    /// <summary>Whether a search can go on from a point: its values and the Lagrangian's slopes are finite.</summary>
    public bool HasFiniteValuesAndSlopes(Iterate iterate, double[] multipliers) =>
        iterate.IsFinite && Iterate.AllFinite(LagrangianGradient(iterate, multipliers));

    /// <summary>
    /// The gradient of a weighted sum of the objective and the constraints, from one call of the program. It is zero
    /// for the variables that the bounds fix.
    /// </summary>
    public double[] WeightedGradient(Iterate iterate, double objectiveWeight, double[] constraintWeights)
    {
        if (_lastEvaluated != iterate)
        {
            Evaluate(iterate.Point);
            _lastEvaluated = iterate;
        }

        Gradients++;
        double[] gradient = new double[Bounds.Lower.Length];
        program.Gradient(objectiveWeight, constraintWeights, gradient);
        for (int i = 0; i < gradient.Length; i++)
        {
            if (Bounds.Lower[i] == Bounds.Upper[i])
            {
                gradient[i] = 0;
            }
        }

        return gradient;
    }

    /// <summary>A variable whose bound is infinite stays where it is.</summary>
    private static double[] TowardCorner(double[] point, double[] corner, double shareOfWay)
    {
        double[] moved = (double[])point.Clone();
        for (int i = 0; i < moved.Length; i++)
        {
            if (double.IsFinite(corner[i]))
            {
                moved[i] += shareOfWay * (corner[i] - point[i]);
            }
        }

        return moved;
    }
}
