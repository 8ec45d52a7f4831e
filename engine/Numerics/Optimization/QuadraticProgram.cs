namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Minimizes the quadratic model within the bounds and the linearized constraints, in scaled variables. It is a dual active-set
/// method, like Lawson and Hanson's (1974): make broken inequalities tight, then move the multipliers toward those of the new
/// face, releasing each inequality whose multiplier reaches zero. Each solve starts from the face of the one before.
/// </summary>
internal sealed class QuadraticProgram(Bounds bounds, QuasiNewtonMatrix hessian, double feasibilityTolerance)
{
    private readonly int _dimension = bounds.Lower.Length;
    private readonly FaceSystem _face = new(bounds.Lower.Length);
    private readonly List<Inequality> _inequalities = [],
        _tight = [];

    // Per variable: -1 if held at its lower bound, 1 at its upper, 0 if free; then its bound's multiplier, now and on the face.
    private readonly int[] _side = new int[bounds.Lower.Length];
    private readonly double[] _dual = new double[bounds.Lower.Length],
        _faceDual = new double[bounds.Lower.Length];
    private readonly double[] _gradient = new double[bounds.Lower.Length],
        _step = new double[bounds.Lower.Length];
    private double[] _point = [];

    /// <summary>How far a step may move each variable, as a share of its size.</summary>
    public double MoveLimit { get; set; } = double.PositiveInfinity;

    private int FirstNormal => 2 * hessian.Gains.Count;

    /// <summary>Returns null if the linearized constraints conflict.</summary>
    /// <param name="at">With its gradient, and the normals of the constraints to heed.</param>
    /// <param name="values">The constant term of each linearized constraint.</param>
    /// <param name="multipliers">The current estimate.</param>
    public QuadraticStep? Solve(Iterate at, double[] values, double[] multipliers)
    {
        Load(at, values, multipliers);
        for (int changes = 10 * (_dimension + _inequalities.Count) + 10; changes > 0; changes--)
        {
            SolveFace();
            // With no multiplier negative, a tight constraint that is not met proves a conflict.
            if (!ReleaseBlocking() && (_tight.Exists(IsUnmet) || !TightenBroken()))
            {
                break;
            }
        }

        double[] step = new double[_dimension],
            found = new double[values.Length];
        for (int i = 0; i < _dimension; i++)
        {
            step[i] =
                _side[i] == 0 ? Math.Clamp(_step[i] / hessian.Scale[i], Room(i, -1), Room(i, 1)) : Room(i, _side[i]);
        }

        foreach (Inequality inequality in _inequalities)
        {
            found[inequality.Index] = inequality.Dual / inequality.Norm;
        }

        return Iterate.AllFinite(step) && !_inequalities.Exists(IsUnmet) ? new QuadraticStep(step, found) : null;
    }

    /// <summary>Whether a constraint has yielded far more than it does under the ordinary pull of the step and the gradient.</summary>
    private bool IsUnmet(Inequality inequality)
    {
        double excess =
            inequality.Value
            + Vectors.Dot(inequality.Normal, _step)
            - feasibilityTolerance / (2 * inequality.Norm)
            - 1e-4 * Math.Abs(inequality.Value);
        for (int i = 0; i < _dimension && excess > 0; i++)
        {
            excess -=
                1e-9
                * Math.Abs(inequality.Normal[i])
                * (Math.Abs(_step[i]) + (_side[i] == 0 ? Math.Abs(_gradient[i]) : 0));
        }

        return excess > 0;
    }

    private double Room(int i, int side)
    {
        double toBound = side < 0 ? _point[i] - bounds.Lower[i] : bounds.Upper[i] - _point[i];
        return side * (toBound == 0 ? 0 : Math.Min(toBound, MoveLimit * bounds.Size(_point, i)));
    }

    private void Load(Iterate at, double[] values, double[] multipliers)
    {
        _point = at.Point;
        _face.Clear();
        hessian.Gains.ForEach(gain => _face.AddCurvature(gain, 1));
        hessian.Losses.ForEach(loss => _face.AddCurvature(loss, -1));
        double[] gradient = at.Gradient!;
        for (int i = 0; i < _dimension; i++)
        {
            _gradient[i] = gradient[i] / hessian.Scale[i];
            _dual[i] = 0;

            // A variable may have been held by a move limit that is now lifted.
            if (_side[i] != 0 && double.IsInfinity(Room(i, _side[i])))
            {
                _side[i] = 0;
                _face.Release(i);
            }
        }

        _inequalities.Clear();
        _tight.Clear();
        for (int j = 0; j < values.Length; j++)
        {
            if (at.Normals[j] is { } normal)
            {
                _inequalities.Add(new Inequality(j, normal, values[j], multipliers[j], hessian.Scale));
                if (multipliers[j] > 0)
                {
                    Tighten(_inequalities[^1]);
                }
            }
        }
    }

    /// <summary>Finds the minimum on the current face, and its multipliers.</summary>
    private void SolveFace()
    {
        for (int i = 0; i < _dimension; i++)
        {
            _step[i] = _side[i] == 0 ? -_gradient[i] : Room(i, _side[i]) * hessian.Scale[i];
            _faceDual[i] = -_gradient[i];
        }

        double[] weights = new double[_face.Count];
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = Vectors.Dot(_face[k], _step) + (k < FirstNormal ? 0 : _tight[k - FirstNormal].Value);
        }

        _face.Solve(weights);
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.AddScaled(_faceDual, -weights[k], _face[k]);
        }

        for (int i = 0; i < _dimension; i++)
        {
            _step[i] = _side[i] == 0 ? _faceDual[i] : _step[i];
            _faceDual[i] = _side[i] * (_faceDual[i] - _step[i]);
        }

        for (int k = 0; k < _tight.Count; k++)
        {
            _tight[k].FaceDual = weights[FirstNormal + k];
        }
    }

    /// <summary>Moves the multipliers toward the face's as far as none turns negative. Returns whether one stopped them.</summary>
    private bool ReleaseBlocking()
    {
        static double Reach(double dual, double target) =>
            target < 0 ? dual / (dual - target) : double.PositiveInfinity;

        double share = 1;
        for (int i = 0; i < _dimension; i++)
        {
            share = Math.Min(share, Reach(_dual[i], _faceDual[i]));
        }

        foreach (Inequality inequality in _tight)
        {
            share = Math.Min(share, Reach(inequality.Dual, inequality.FaceDual));
        }

        bool blocked = false;
        for (int i = 0; i < _dimension; i++)
        {
            if (Reach(_dual[i], _faceDual[i]) <= share)
            {
                (_side[i], _dual[i], blocked) = (0, 0, true);
                _face.Release(i);
            }
            else
            {
                _dual[i] = Math.Max(0, _dual[i] + share * (_faceDual[i] - _dual[i]));
            }
        }

        for (int k = _tight.Count - 1; k >= 0; k--)
        {
            Inequality inequality = _tight[k];
            if (Reach(inequality.Dual, inequality.FaceDual) <= share)
            {
                (inequality.IsTight, inequality.Dual, blocked) = (false, 0, true);
                _tight.RemoveAt(k);
                _face.RemoveAt(FirstNormal + k);
            }
            else
            {
                inequality.Dual = Math.Max(0, inequality.Dual + share * (inequality.FaceDual - inequality.Dual));
            }
        }

        return blocked;
    }

    /// <summary>Tightens all broken bounds, but only the most broken constraint: those along a path are nearly parallel.</summary>
    private bool TightenBroken()
    {
        bool changed = false;
        for (int i = 0; i < _dimension; i++)
        {
            double step = _step[i] / hessian.Scale[i];
            int side = step < 0 ? -1 : 1;
            if (_side[i] == 0 && Matters(i, side * (step - Room(i, side))))
            {
                (_side[i], changed) = (side, true);
                _face.Hold(i);
            }
        }

        Inequality? worst = null;
        double deepest = 0;
        foreach (Inequality inequality in _inequalities)
        {
            double depth = inequality.IsTight ? 0 : inequality.Value + Vectors.Dot(inequality.Normal, _step);
            if (depth > deepest && depth * inequality.Norm > 0.01 * feasibilityTolerance)
            {
                (worst, deepest) = (inequality, depth);
            }
        }

        if (worst is not null)
        {
            Tighten(worst);
        }

        return changed || worst is not null;
    }

    /// <summary>Whether to heed a step beyond a bound. Beside a root of zero, slopes are so steep that the least one counts.</summary>
    private bool Matters(int variable, double overshoot)
    {
        if (overshoot <= 0 || overshoot > 1e-12 * bounds.Size(_point, variable))
        {
            return overshoot > 0;
        }

        double steepest = 0;
        foreach (Inequality inequality in _tight)
        {
            steepest = Math.Max(
                steepest,
                Math.Abs(inequality.Normal[variable]) * inequality.Norm * hessian.Scale[variable]
            );
        }

        return steepest * overshoot > feasibilityTolerance;
    }

    private void Tighten(Inequality inequality)
    {
        inequality.IsTight = true;
        _tight.Add(inequality);
        _face.AddNormal(inequality.Normal, inequality.Estimate);
    }

    /// <summary>Value + Normal·step ≤ 0, divided by its Norm so that the normal has length 1.</summary>
    private sealed class Inequality
    {
        public Inequality(int index, double[] normal, double value, double multiplier, double[] scale)
        {
            Index = index;
            Normal = new double[normal.Length];
            for (int i = 0; i < normal.Length; i++)
            {
                Normal[i] = normal[i] / scale[i];
            }

            double length = Math.Sqrt(Vectors.Dot(Normal, Normal));
            Norm = length > 0 ? length : 1;
            for (int i = 0; i < normal.Length; i++)
            {
                Normal[i] /= Norm;
            }

            Value = value / Norm;
            Estimate = multiplier * Norm;
        }

        public int Index { get; }

        public double[] Normal { get; }

        public double Norm { get; }

        public double Value { get; }

        /// <summary>The multiplier that the last step found.</summary>
        public double Estimate { get; }

        public bool IsTight { get; set; }

        public double Dual { get; set; }

        public double FaceDual { get; set; }
    }
}

/// <summary>The solution of a quadratic program, in the caller's units.</summary>
internal sealed record QuadraticStep(double[] Step, double[] Multipliers);
