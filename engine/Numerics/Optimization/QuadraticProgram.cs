namespace CouplingEngine.Numerics.Optimization;

/// <summary>The solution of a quadratic program, in the caller's units.</summary>
internal sealed record QuadraticStep(double[] Step, double[] Multipliers);

/// <summary>
/// Minimizes the quadratic model within the bounds and the linearized constraints, in scaled variables. It is a dual
/// active-set method, like Lawson and Hanson's (1974). A face is a choice of variables held at a bound and constraints
/// held tight. The method makes broken inequalities tight, then moves the multipliers (duals) toward those of the new
/// face, and releases each inequality whose multiplier reaches zero. Each solve starts from the face of the one before.
/// </summary>
internal sealed class QuadraticProgram(Bounds bounds, QuasiNewtonMatrix hessian, double feasibilityTolerance)
{
    // The side on which a variable is held. It is also the sign of a move toward that side.
    private const int LowerSide = -1;
    private const int Free = 0;
    private const int UpperSide = 1;

    /// <summary>Ends a solve that cycles: the most changes of face for each variable and each constraint.</summary>
    private const int MaxChangesPerUnknown = 10;

    /// <summary>A constraint is made tight once it is broken by this share of the feasibility tolerance.</summary>
    private const double BrokenShareOfTolerance = 0.01;

    /// <summary>A constraint counts as met if no more than this share of its value before the step is left.</summary>
    private const double MetShareOfValue = 1e-4;

    /// <summary>
    /// How far the regularization of <see cref="FaceSystem"/> may let a constraint yield, as a share of the step and
    /// the gradient along its normal.
    /// </summary>
    private const double OrdinaryYield = 1e-9;

    /// <summary>A step beyond a bound by up to this share of the variable's size may be mere rounding.</summary>
    private const double RoundingOvershoot = 1e-12;

    private readonly int _dimension = bounds.Lower.Length;
    private readonly FaceSystem _face = new(bounds.Lower.Length);
    private readonly List<ScaledConstraint> _constraints = [];

    /// <summary>In the order of their normals in <see cref="_face"/>.</summary>
    private readonly List<ScaledConstraint> _tightConstraints = [];

    private readonly int[] _heldSide = new int[bounds.Lower.Length];

    /// <summary>The multiplier so far of each variable's bound; never negative.</summary>
    private readonly double[] _boundDual = new double[bounds.Lower.Length];

    /// <summary>The same at the minimum on the current face, where it may be negative.</summary>
    private readonly double[] _boundFaceDual = new double[bounds.Lower.Length];

    private readonly double[] _scaledGradient = new double[bounds.Lower.Length];
    private readonly double[] _scaledStep = new double[bounds.Lower.Length];
    private double[] _point = [];

    /// <summary>How far a step may move each variable, as a share of its size.</summary>
    public double MoveLimit { get; set; } = double.PositiveInfinity;

    /// <summary>The column of <see cref="_face"/> that follows the terms of the Hessian.</summary>
    private int FirstNormalColumn => hessian.PositiveTerms.Count + hessian.NegativeTerms.Count;

    /// <summary>Returns null if the linearized constraints conflict.</summary>
    /// <param name="iterate">With its gradient, and the normals of the constraints that take part.</param>
    /// <param name="values">The constant term of each linearized constraint.</param>
    /// <param name="multipliers">The current estimate of the multipliers.</param>
    public QuadraticStep? Solve(Iterate iterate, double[] values, double[] multipliers)
    {
        LoadHessian();
        LoadVariables(iterate);
        LoadConstraints(iterate, values, multipliers);
        FindOptimalFace();

        double[] step = UnscaledStep();
        if (!Iterate.AllFinite(step) || _constraints.Exists(IsUnmet))
        {
            return null;
        }

        double[] newMultipliers = new double[values.Length];
        foreach (ScaledConstraint constraint in _constraints)
        {
            newMultipliers[constraint.Index] = constraint.Dual / constraint.Norm;
        }

        return new QuadraticStep(step, newMultipliers);
    }

    /// <summary>The share of the way to its target at which a dual reaches zero; infinite if it never does.</summary>
    private static double ShareToZero(double dual, double target) =>
        target < 0 ? dual / (dual - target) : double.PositiveInfinity;

    private static double MoveToward(double dual, double target, double share) =>
        Math.Max(0, dual + share * (target - dual));

    private void LoadHessian()
    {
        _face.Clear();
        foreach (double[] term in hessian.PositiveTerms)
        {
            _face.AddHessianTerm(term, sign: 1);
        }

        foreach (double[] term in hessian.NegativeTerms)
        {
            _face.AddHessianTerm(term, sign: -1);
        }
    }

    private void LoadVariables(Iterate iterate)
    {
        _point = iterate.Point;
        double[] gradient = iterate.Gradient!;
        for (int i = 0; i < _dimension; i++)
        {
            _scaledGradient[i] = gradient[i] / hessian.Scale[i];
            _boundDual[i] = 0;

            // A variable may have been held by a move limit that has since been lifted.
            if (_heldSide[i] != Free && double.IsInfinity(FarthestMove(i, _heldSide[i])))
            {
                ReleaseVariable(i);
            }
        }
    }

    private void LoadConstraints(Iterate iterate, double[] values, double[] multipliers)
    {
        _constraints.Clear();
        _tightConstraints.Clear();
        for (int j = 0; j < values.Length; j++)
        {
            if (iterate.Normals[j] is not { } normal)
            {
                continue;
            }

            var constraint = new ScaledConstraint(j, normal, values[j], multipliers[j], hessian.Scale);
            _constraints.Add(constraint);
            if (multipliers[j] > 0)
            {
                Tighten(constraint);
            }
        }
    }

    private void FindOptimalFace()
    {
        int maxChanges = MaxChangesPerUnknown * (_dimension + _constraints.Count + 1);
        for (int change = 0; change < maxChanges; change++)
        {
            MinimizeOnFace();

            double share = LongestDualStep();
            bool releasedBound = MoveBoundDuals(share);
            bool releasedConstraint = MoveConstraintDuals(share);
            if (releasedBound || releasedConstraint)
            {
                continue;
            }

            // With no multiplier negative, a tight constraint that is not met proves a conflict.
            if (_tightConstraints.Exists(IsUnmet))
            {
                return;
            }

            bool heldVariable = HoldVariablesBeyondBounds();
            bool tightenedConstraint = TightenMostBrokenConstraint();
            if (!heldVariable && !tightenedConstraint)
            {
                return;
            }
        }
    }

    private double[] UnscaledStep()
    {
        double[] step = new double[_dimension];
        for (int i = 0; i < _dimension; i++)
        {
            if (_heldSide[i] == Free)
            {
                double move = _scaledStep[i] / hessian.Scale[i];
                step[i] = Math.Clamp(move, FarthestMove(i, LowerSide), FarthestMove(i, UpperSide));
            }
            else
            {
                step[i] = FarthestMove(i, _heldSide[i]);
            }
        }

        return step;
    }

    /// <summary>The signed move that takes a variable to its bound on one side, or to the move limit.</summary>
    private double FarthestMove(int variable, int side)
    {
        double value = _point[variable];
        double toBound = side == LowerSide ? value - bounds.Lower[variable] : bounds.Upper[variable] - value;

        // A fixed variable has size zero, which an infinite move limit would turn into NaN.
        double distance = toBound == 0 ? 0 : Math.Min(toBound, MoveLimit * bounds.Size(_point, variable));
        return side * distance;
    }

    /// <summary>Finds the step to the minimum on the current face, and the multipliers there.</summary>
    private void MinimizeOnFace()
    {
        // The step as it would be if the Hessian were the identity and no constraint were tight.
        for (int i = 0; i < _dimension; i++)
        {
            int side = _heldSide[i];
            _scaledStep[i] = side == Free ? -_scaledGradient[i] : FarthestMove(i, side) * hessian.Scale[i];
        }

        double[] columnWeights = SolveForColumnWeights();

        // Where each variable would move if it were free. The array of the bounds' duals serves as work space.
        double[] freeMove = _boundFaceDual;
        for (int i = 0; i < _dimension; i++)
        {
            freeMove[i] = -_scaledGradient[i];
        }

        for (int column = 0; column < columnWeights.Length; column++)
        {
            Vectors.AddScaled(freeMove, -columnWeights[column], _face[column]);
        }

        for (int i = 0; i < _dimension; i++)
        {
            if (_heldSide[i] == Free)
            {
                _scaledStep[i] = freeMove[i];
            }

            // A bound's multiplier is how much farther its variable would go.
            _boundFaceDual[i] = _heldSide[i] * (freeMove[i] - _scaledStep[i]);
        }

        for (int k = 0; k < _tightConstraints.Count; k++)
        {
            _tightConstraints[k].FaceDual = columnWeights[FirstNormalColumn + k];
        }
    }

    /// <summary>How much of each column of the face corrects the step. A normal's weight is its multiplier.</summary>
    private double[] SolveForColumnWeights()
    {
        int firstNormal = FirstNormalColumn;
        double[] weights = new double[_face.Count];
        for (int column = 0; column < weights.Length; column++)
        {
            double constantTerm = column < firstNormal ? 0 : _tightConstraints[column - firstNormal].Value;
            weights[column] = Vectors.Dot(_face[column], _scaledStep) + constantTerm;
        }

        _face.Solve(weights);
        return weights;
    }

    /// <summary>The share of the way to the face's duals, at most 1, that leaves no dual negative.</summary>
    private double LongestDualStep()
    {
        double share = 1;
        for (int i = 0; i < _dimension; i++)
        {
            share = Math.Min(share, ShareToZero(_boundDual[i], _boundFaceDual[i]));
        }

        foreach (ScaledConstraint constraint in _tightConstraints)
        {
            share = Math.Min(share, ShareToZero(constraint.Dual, constraint.FaceDual));
        }

        return share;
    }

    /// <summary>Moves the bounds' duals toward the face's. Returns whether one reached zero and was released.</summary>
    private bool MoveBoundDuals(double share)
    {
        bool releasedAny = false;
        for (int i = 0; i < _dimension; i++)
        {
            if (ShareToZero(_boundDual[i], _boundFaceDual[i]) <= share)
            {
                ReleaseVariable(i);
                releasedAny = true;
            }
            else
            {
                _boundDual[i] = MoveToward(_boundDual[i], _boundFaceDual[i], share);
            }
        }

        return releasedAny;
    }

    /// <summary>Does for the tight constraints what <see cref="MoveBoundDuals"/> does for the bounds.</summary>
    private bool MoveConstraintDuals(double share)
    {
        bool releasedAny = false;
        for (int k = _tightConstraints.Count - 1; k >= 0; k--)
        {
            ScaledConstraint constraint = _tightConstraints[k];
            if (ShareToZero(constraint.Dual, constraint.FaceDual) <= share)
            {
                ReleaseTightConstraint(k);
                releasedAny = true;
            }
            else
            {
                constraint.Dual = MoveToward(constraint.Dual, constraint.FaceDual, share);
            }
        }

        return releasedAny;
    }

    /// <summary>Holds every free variable that the step takes beyond a bound. Returns whether there was one.</summary>
    private bool HoldVariablesBeyondBounds()
    {
        bool heldAny = false;
        for (int i = 0; i < _dimension; i++)
        {
            if (_heldSide[i] != Free)
            {
                continue;
            }

            double move = _scaledStep[i] / hessian.Scale[i];
            int side = move < 0 ? LowerSide : UpperSide;
            double overshoot = side * (move - FarthestMove(i, side));
            if (overshoot > 0 && IsSignificant(overshoot, i))
            {
                _heldSide[i] = side;
                _face.Hold(i);
                heldAny = true;
            }
        }

        return heldAny;
    }

    /// <summary>
    /// Whether a step beyond a bound has to be undone. Even one at the level of rounding does if a tight constraint is
    /// steep enough in the variable, as a root is near zero.
    /// </summary>
    private bool IsSignificant(double overshoot, int variable)
    {
        if (overshoot > RoundingOvershoot * bounds.Size(_point, variable))
        {
            return true;
        }

        double steepest = 0;
        foreach (ScaledConstraint constraint in _tightConstraints)
        {
            double unscaledSlope = Math.Abs(constraint.Normal[variable]) * constraint.Norm * hessian.Scale[variable];
            steepest = Math.Max(steepest, unscaledSlope);
        }

        return steepest * overshoot > feasibilityTolerance;
    }

    /// <summary>
    /// Returns whether a constraint was broken. Only one is made tight at a time, since those along a path are nearly
    /// parallel.
    /// </summary>
    private bool TightenMostBrokenConstraint()
    {
        ScaledConstraint? mostBroken = null;
        double largestExcess = 0;
        foreach (ScaledConstraint constraint in _constraints)
        {
            double excess = constraint.IsTight ? 0 : constraint.ValueAfter(_scaledStep);
            bool isBroken = excess * constraint.Norm > BrokenShareOfTolerance * feasibilityTolerance;
            if (isBroken && excess > largestExcess)
            {
                mostBroken = constraint;
                largestExcess = excess;
            }
        }

        if (mostBroken is null)
        {
            return false;
        }

        Tighten(mostBroken);
        return true;
    }

    /// <summary>Whether the step breaks a constraint by far more than tolerance and regularization explain.</summary>
    private bool IsUnmet(ScaledConstraint constraint)
    {
        double halfTolerance = feasibilityTolerance / (2 * constraint.Norm);
        double allowedRemainder = MetShareOfValue * Math.Abs(constraint.Value);
        double excess = constraint.ValueAfter(_scaledStep) - halfTolerance - allowedRemainder;
        for (int i = 0; i < _dimension && excess > 0; i++)
        {
            double freeSlope = _heldSide[i] == Free ? Math.Abs(_scaledGradient[i]) : 0;
            excess -= OrdinaryYield * Math.Abs(constraint.Normal[i]) * (Math.Abs(_scaledStep[i]) + freeSlope);
        }

        return excess > 0;
    }

    private void ReleaseVariable(int variable)
    {
        _heldSide[variable] = Free;
        _boundDual[variable] = 0;
        _face.Release(variable);
    }

    private void Tighten(ScaledConstraint constraint)
    {
        constraint.IsTight = true;
        _tightConstraints.Add(constraint);
        _face.AddNormal(constraint.Normal, constraint.PreviousDual);
    }

    private void ReleaseTightConstraint(int position)
    {
        ScaledConstraint constraint = _tightConstraints[position];
        constraint.IsTight = false;
        constraint.Dual = 0;
        _tightConstraints.RemoveAt(position);
        _face.RemoveAt(FirstNormalColumn + position);
    }
}
