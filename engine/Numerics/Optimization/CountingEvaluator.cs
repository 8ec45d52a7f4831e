namespace CouplingEngine.Numerics.Optimization;

/// <summary>Calls a program, counts the calls, and returns to a point when its derivatives are wanted after another was evaluated.</summary>
internal sealed class CountingEvaluator(INonlinearProgram program, CancellationToken cancellation)
{
    private readonly double[] _noWeights = new double[program.ConstraintCount];
    private Iterate? _last;

    public Bounds Bounds { get; } = new(program.Lower.ToArray(), program.Upper.ToArray());

    public double[] Lower => Bounds.Lower;

    public double[] Upper => Bounds.Upper;

    public int Evaluations { get; private set; }

    /// <summary>How many points lay outside the domain.</summary>
    public int Failures { get; private set; }

    public int Gradients { get; private set; }

    public double Size(double[] point, int i) => Bounds.Size(point, i);

    /// <summary>Moves the point within its bounds, in place, and evaluates it.</summary>
    public Iterate Evaluate(double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = Math.Clamp(point[i], Lower[i], Upper[i]);
        }

        Evaluations++;
        double[] constraints = new double[_noWeights.Length];
        _last = new Iterate(point, program.Evaluate(point, constraints), constraints);
        Failures += _last.IsFinite ? 0 : 1;
        return _last;
    }

    /// <summary>Evaluates a start. If it lies outside the domain, as when damages exceed output, points toward either corner of the bounds are tried.</summary>
    public Iterate EvaluateStart(double[] start)
    {
        Iterate first = Evaluate((double[])start.Clone()),
            trial = first;
        for (int attempt = 0; attempt < 8 && !trial.IsFinite; attempt++)
        {
            double[] corner = attempt % 2 == 0 ? Upper : Lower,
                point = (double[])first.Point.Clone();
            double share = 1 - Math.Pow(0.5, 1 + attempt / 2);
            for (int i = 0; i < point.Length; i++)
            {
                point[i] += double.IsFinite(corner[i]) ? share * (corner[i] - point[i]) : 0;
            }

            trial = Evaluate(point);
        }

        return trial.IsFinite ? trial : first;
    }

    public double[] Gradient(Iterate at) => at.Gradient ??= Sweep(at, 1, _noWeights);

    public double[] Normal(Iterate at, int constraint)
    {
        if (at.Normals[constraint] is null)
        {
            double[] weights = new double[_noWeights.Length];
            weights[constraint] = 1;
            at.Normals[constraint] = Sweep(at, 0, weights);
        }

        return at.Normals[constraint]!;
    }

    /// <summary>The Lagrangian's gradient, from its parts. This brings every constraint that has a multiplier into the working set.</summary>
    public double[] LagrangianGradient(Iterate at, double[] multipliers)
    {
        double[] sum = (double[])Gradient(at).Clone();
        for (int j = 0; j < multipliers.Length; j++)
        {
            if (multipliers[j] > 0)
            {
                Vectors.AddScaled(sum, multipliers[j], Normal(at, j));
            }
        }

        return sum;
    }

    /// <summary>
    /// Adds constraints that a trial point breaks. Neighbors on a path are much alike, so of many it takes the worst and an even
    /// sample. Returns whether there were any.
    /// </summary>
    public bool WidenWorkingSet(Iterate at, Iterate trial, double tolerance)
    {
        const int Sample = 12;
        List<int> broken = [];
        int worst = -1;
        for (int j = 0; j < trial.Constraints.Length; j++)
        {
            double allowed = trial == at ? 0 : Math.Max(at.Constraints[j], 0) + tolerance;
            if (at.Normals[j] is null && trial.Constraints[j] > allowed)
            {
                broken.Add(j);
                worst = worst < 0 || trial.Constraints[j] > trial.Constraints[worst] ? j : worst;
            }
        }

        for (int k = 0; k < broken.Count; k++)
        {
            if (broken[k] == worst || k % (1 + broken.Count / Sample) == 0)
            {
                Normal(at, broken[k]);
            }
        }

        return broken.Count > 0;
    }

    /// <summary>A constraint stays in the working set if another step like this one could reach it.</summary>
    public void CarryWorkingSet(Iterate from, Iterate to)
    {
        for (int j = 0; j < to.Constraints.Length; j++)
        {
            if (
                from.Normals[j] is not null
                && to.Constraints[j] + Math.Abs(to.Constraints[j] - from.Constraints[j]) >= 0
            )
            {
                Normal(to, j);
            }
        }
    }

    public double[] Sweep(Iterate at, double objectiveWeight, double[] constraintWeights)
    {
        if (_last != at)
        {
            Evaluate(at.Point);
            _last = at;
        }

        Gradients++;
        double[] gradient = new double[Lower.Length];
        program.Gradient(objectiveWeight, constraintWeights, gradient);
        for (int i = 0; i < gradient.Length; i++)
        {
            gradient[i] = Lower[i] < Upper[i] ? gradient[i] : 0;
        }

        return gradient;
    }
}
