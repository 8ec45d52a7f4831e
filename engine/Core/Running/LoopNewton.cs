using static CouplingEngine.Core.Running.LoopNumbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// Solves sweep(x) = x by Newton's method with a Jacobian from forward differences and a backtracking line search
/// (Dennis and Schnabel 1983). Each ensemble member takes its own steps.
/// </summary>
/// <remarks>
/// The Jacobian is a constant to the tape. A step at the solution multiplies the error in the recorded slopes by the
/// Jacobian's relative error, so a few such steps leave the slopes of the implicit function (Christianson 1994).
/// </remarks>
internal sealed class LoopNewton<T>(int count, LoopSweep<T> sweep)
    where T : struct, IReal<T>
{
    private const int MostSteps = 50,
        MostHalvings = 20,
        FinalSteps = 3;
    private const double SufficientDecrease = 1e-4;

    /// <summary>As a share of a value's size.</summary>
    private const double DifferenceStep = 1e-6;

    /// <summary>From a step this short, as a share of a value's size, the final steps reach the level of rounding.</summary>
    private const double ShortStep = 1e-8;

    private readonly T[] _point = new T[count],
        _result = new T[count],
        _trial = new T[count],
        _trialResult = new T[count];
    private readonly T[] _size = new T[count],
        _step = new T[count];

    /// <summary>The identity minus the sweep's Jacobian, with each value in units of its size.</summary>
    private readonly GivensSystem<T> _system = new(count);

    /// <summary>On success the last sweep was at the solution. Members that give NaN at the guess are left with it.</summary>
    public bool TrySettle(ReadOnlySpan<T> guess)
    {
        for (int i = 0; i < count; i++)
        {
            _point[i] = Constant(guess[i]);
        }

        sweep(_point, _result);
        T isWanted = IsFinite<T>(_result);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Linearize();
            FindStep();
            T isFar = isWanted * (1 - IsBelow(StepLength(), ShortStep));
            if (T.Magnitude(isFar) == 0)
            {
                return TryFinish(isWanted);
            }

            bool isSingular = T.Magnitude(isFar * (1 - IsFinite<T>(_step))) > 0;
            if (isSingular || !TryAdvance(isFar))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Prepares <see cref="Refine"/> at a known solution. Fails if the Jacobian is singular or not finite.</summary>
    public bool TryLinearizeAt(ReadOnlySpan<T> solution)
    {
        solution.CopyTo(_point);
        solution.CopyTo(_result);
        Linearize();
        Array.Fill(_step, 1.0);
        _system.Solve(_step);
        return T.Magnitude(IsFinite<T>(_step)) > 0;
    }

    /// <summary>Takes a few steps with the last Jacobian, and ends with a sweep. They give the solution its slopes.</summary>
    public void Refine()
    {
        sweep(_point, _result);
        for (int steps = 0; steps < FinalSteps; steps++)
        {
            FindStep();
            for (int i = 0; i < count; i++)
            {
                _point[i] += _size[i] * _step[i];
            }

            sweep(_point, _result);
        }
    }

    private void Linearize()
    {
        for (int i = 0; i < count; i++)
        {
            _size[i] = T.Max(SizeOf(_point[i]), SizeOf(_result[i]));
        }

        for (int column = 0; column < count; column++)
        {
            _point.CopyTo(_trial, 0);
            _trial[column] += DifferenceStep * SizeOf(_point[column]);
            sweep(_trial, _trialResult);
            T shift = Constant(_trial[column]) - Constant(_point[column]);
            for (int row = 0; row < count; row++)
            {
                T slope = (Constant(_trialResult[row]) - Constant(_result[row])) / shift;
                _system[row, column] = (row == column ? 1.0 : 0.0) - slope * _size[column] / _size[row];
            }
        }

        _system.Factor();
    }

    private void FindStep()
    {
        for (int i = 0; i < count; i++)
        {
            _step[i] = (_result[i] - _point[i]) / _size[i];
        }

        _system.Solve(_step);
    }

    /// <summary>Takes the step, or the first of its halves that lowers the residual.</summary>
    private bool TryAdvance(T isFar)
    {
        T residual = Residual(_point, _result),
            share = 1;
        for (int halvings = 0; halvings <= MostHalvings; halvings++)
        {
            for (int i = 0; i < count; i++)
            {
                _trial[i] = Constant(_point[i] + share * _size[i] * _step[i]);
            }

            sweep(_trial, _trialResult);
            T wanted = (1 - SufficientDecrease * share) * residual;
            T isTooLong = isFar * (1 - IsBelow(Residual(_trial, _trialResult), wanted));
            if (T.Magnitude(isTooLong) == 0)
            {
                _trial.CopyTo(_point, 0);
                _trialResult.CopyTo(_result, 0);
                return true;
            }

            share = T.Select(isTooLong, share / 2, share);
        }

        return false;
    }

    /// <summary>A difference taken across a jump gives a short step far from any solution, so the residual is checked too.</summary>
    private bool TryFinish(T isWanted)
    {
        Refine();
        return T.Magnitude(isWanted * (1 - IsBelow(Residual(_point, _result), ShortStep))) == 0;
    }

    private T StepLength()
    {
        T squares = 0;
        foreach (T part in _step)
        {
            squares += Constant(part) * Constant(part);
        }

        return T.Sqrt(squares);
    }

    private T Residual(T[] point, T[] result)
    {
        T squares = 0;
        for (int i = 0; i < count; i++)
        {
            T change = (Constant(result[i]) - Constant(point[i])) / _size[i];
            squares += change * change;
        }

        return T.Sqrt(squares);
    }
}
