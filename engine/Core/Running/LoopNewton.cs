using static CouplingEngine.Core.Running.LoopNumbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// Solves pass(x) = x by Newton's method with a Jacobian from forward differences and a backtracking line search
/// (Dennis and Schnabel 1983). Each lane takes its own steps, so a condition is a number: 1 in the lanes where it
/// holds, and 0 in the others.
/// </summary>
/// <remarks>
/// The Jacobian is a constant to the tape. A step at the solution multiplies the error in the recorded slopes by the
/// Jacobian's relative error, so a few such steps leave the slopes of the implicit function (Christianson 1994).
/// </remarks>
/// <param name="count">How many values are guessed.</param>
internal sealed class LoopNewton<T>(int count, LoopPass<T> pass)
    where T : struct, IReal<T>
{
    private const int MaxSteps = 50;
    private const int MaxHalvings = 20;

    /// <summary>The steps taken at the solution, which polish it and give it its slopes.</summary>
    private const int FinalSteps = 3;

    /// <summary>The share by which a full step has to lower the residual (the Armijo condition).</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>The step of the forward differences, as a share of a value's scale.</summary>
    private const double DifferenceStep = 1e-6;

    /// <summary>
    /// From a step this short, as a share of a value's scale, the final steps reach the level of rounding.
    /// </summary>
    private const double ShortStep = 1e-8;

    // The current guess, and what a pass makes of it.
    private readonly T[] _point = new T[count];
    private readonly T[] _result = new T[count];

    // The same for a guess that a difference or the line search tries.
    private readonly T[] _trialPoint = new T[count];
    private readonly T[] _trialResult = new T[count];

    /// <summary>The unit in which each value's steps and residuals are measured.</summary>
    private readonly T[] _scale = new T[count];

    /// <summary>The Newton step, with each value in units of its scale.</summary>
    private readonly T[] _step = new T[count];

    /// <summary>The identity minus the Jacobian of a pass, with each value in units of its scale.</summary>
    private readonly GivensSystem<T> _system = new(count);

    /// <summary>On success the last pass was at the solution. Lanes that give NaN at the guess keep it.</summary>
    public bool TrySolve(ReadOnlySpan<T> guess)
    {
        for (int i = 0; i < count; i++)
        {
            _point[i] = WithoutSlopes(guess[i]);
        }

        pass(_point, _result);
        T startedFinite = AreFinite<T>(_result);
        for (int steps = 0; steps < MaxSteps; steps++)
        {
            Linearize();
            FindStep();
            T hasShortStep = IsBelow(StepLength(), ShortStep);
            T isUnconverged = startedFinite * (1 - hasShortStep);
            if (T.Magnitude(isUnconverged) == 0)
            {
                return TryFinish(startedFinite);
            }

            T isSingular = isUnconverged * (1 - AreFinite<T>(_step));
            if (T.Magnitude(isSingular) > 0 || !TryLineSearch(isUnconverged))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>
    /// Prepares <see cref="Refine"/> at a known solution. Fails if the Jacobian is singular or not finite.
    /// </summary>
    public bool TryLinearizeAt(ReadOnlySpan<T> solution)
    {
        solution.CopyTo(_point);
        solution.CopyTo(_result);
        Linearize();

        // Solving for any right-hand side shows whether the system is singular.
        Array.Fill(_step, 1.0);
        _system.Solve(_step);
        return T.Magnitude(AreFinite<T>(_step)) > 0;
    }

    /// <summary>
    /// Takes a few steps with the last Jacobian, and ends with a pass. They give the solution its slopes.
    /// </summary>
    public void Refine()
    {
        pass(_point, _result);
        for (int steps = 0; steps < FinalSteps; steps++)
        {
            FindStep();
            for (int i = 0; i < count; i++)
            {
                _point[i] += _scale[i] * _step[i];
            }

            pass(_point, _result);
        }
    }

    /// <summary>Sets the scales and the factored system for the current point.</summary>
    private void Linearize()
    {
        for (int i = 0; i < count; i++)
        {
            _scale[i] = T.Max(ScaleOf(_point[i]), ScaleOf(_result[i]));
        }

        for (int column = 0; column < count; column++)
        {
            _point.CopyTo(_trialPoint, 0);
            _trialPoint[column] += DifferenceStep * ScaleOf(_point[column]);
            pass(_trialPoint, _trialResult);
            T shift = WithoutSlopes(_trialPoint[column]) - WithoutSlopes(_point[column]);
            for (int row = 0; row < count; row++)
            {
                T slope = (WithoutSlopes(_trialResult[row]) - WithoutSlopes(_result[row])) / shift;
                double identity = row == column ? 1.0 : 0.0;
                _system[row, column] = identity - slope * _scale[column] / _scale[row];
            }
        }

        _system.Factor();
    }

    private void FindStep()
    {
        for (int i = 0; i < count; i++)
        {
            _step[i] = (_result[i] - _point[i]) / _scale[i];
        }

        _system.Solve(_step);
    }

    /// <summary>Takes the step, halving it as often as it needs to lower the residual.</summary>
    private bool TryLineSearch(T isUnconverged)
    {
        T residual = Residual(_point, _result);
        T shareOfStep = 1;
        for (int halvings = 0; halvings <= MaxHalvings; halvings++)
        {
            for (int i = 0; i < count; i++)
            {
                _trialPoint[i] = WithoutSlopes(_point[i] + shareOfStep * _scale[i] * _step[i]);
            }

            pass(_trialPoint, _trialResult);
            T requiredResidual = (1 - SufficientDecrease * shareOfStep) * residual;
            T hasDecreased = IsBelow(Residual(_trialPoint, _trialResult), requiredResidual);
            T isTooLong = isUnconverged * (1 - hasDecreased);
            if (T.Magnitude(isTooLong) == 0)
            {
                _trialPoint.CopyTo(_point, 0);
                _trialResult.CopyTo(_result, 0);
                return true;
            }

            shareOfStep = T.Select(isTooLong, shareOfStep / 2, shareOfStep);
        }

        return false;
    }

    /// <summary>
    /// A difference taken across a jump gives a short step far from any solution, so the residual is checked too.
    /// </summary>
    private bool TryFinish(T startedFinite)
    {
        Refine();
        T hasSmallResidual = IsBelow(Residual(_point, _result), ShortStep);
        T isUnsolved = startedFinite * (1 - hasSmallResidual);
        return T.Magnitude(isUnsolved) == 0;
    }

    private T StepLength()
    {
        T sumOfSquares = 0;
        foreach (T element in _step)
        {
            sumOfSquares += WithoutSlopes(element) * WithoutSlopes(element);
        }

        return T.Sqrt(sumOfSquares);
    }

    /// <summary>How far a pass moves a point, with each value in units of its scale.</summary>
    private T Residual(T[] point, T[] result)
    {
        T sumOfSquares = 0;
        for (int i = 0; i < count; i++)
        {
            T change = (WithoutSlopes(result[i]) - WithoutSlopes(point[i])) / _scale[i];
            sumOfSquares += change * change;
        }

        return T.Sqrt(sumOfSquares);
    }
}
