using static CouplingEngine.Core.Running.LoopNumbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// One pass through a loop's operations: from guesses of the values that it reads before it writes them, to what it
/// then writes there.
/// </summary>
internal delegate void LoopPass<T>(ReadOnlySpan<T> guess, Span<T> result);

/// <summary>
/// Finds the values that a pass leaves unchanged: by Gauss-Seidel iteration where that is quick, and otherwise by
/// <see cref="LoopNewton{T}"/>. It never starts from an earlier run's answer, so runs repeat exactly.
/// </summary>
/// <param name="count">How many values are guessed.</param>
internal sealed class LoopSolver<T>(int count, LoopPass<T> pass)
    where T : struct, IReal<T>
{
    public const int MaxPasses = 500;

    /// <summary>The change in a pass that counts as none, as a share of a value's scale.</summary>
    private const double Tolerance = 1e-13;

    /// <summary>
    /// Where passes carry slopes, those lag one pass behind the values, so one pass without change is not enough.
    /// </summary>
    private const int UnchangedPassesNeeded = 2;

    /// <summary>
    /// Iteration shrinks the error in the slopes only as much as that in the values, so it needs a guess this far off.
    /// </summary>
    private const double MinFirstChangeForSlopes = 1e-6;

    /// <summary>
    /// A change may take several passes to get around the loop, so the rate of convergence is judged over up to this
    /// many.
    /// </summary>
    private const int MaxPassesPerRate = 40;

    private const int TypicalNewtonSteps = 5;

    // The guessed values before and after the latest pass.
    private readonly T[] _before = new T[count];
    private readonly T[] _after = new T[count];

    /// <summary>1 in the lanes whose first pass gave finite values, and 0 in the others.</summary>
    private T _startedFinite;

    private double _firstChange;

    /// <summary>The change when the rate of convergence was last judged.</summary>
    private double _earlierChange;

    /// <summary>The index of the value that changed most in the last pass that changed any.</summary>
    public int MostChangedIndex { get; private set; }

    public LoopNewton<T> Newton => field ??= new LoopNewton<T>(count, pass);

    /// <summary>About as many passes as Newton's method takes, with a Jacobian for each of its steps.</summary>
    private int PassesOfNewton => TypicalNewtonSteps * (count + 2);

    /// <summary>
    /// On success the last pass was at the solution. NaN that no method avoids counts as solved, since it is reported
    /// where it first arose.
    /// </summary>
    public bool TrySolve(ReadOnlySpan<T> guess)
    {
        if (TryIterate(guess, onlyIfQuick: true) || Newton.TrySolve(guess))
        {
            return true;
        }

        // Slow iteration may still get past a kink or a jump that stops Newton's method.
        return TryIterate(guess, onlyIfQuick: false);
    }

    /// <summary>Finds values and slopes together by iteration alone, unless that is slow.</summary>
    public bool TryIterateWithSlopes(ReadOnlySpan<T> guess) =>
        TryIterate(guess, onlyIfQuick: true) && _firstChange >= MinFirstChangeForSlopes;

    private bool TryIterate(ReadOnlySpan<T> guess, bool onlyIfQuick)
    {
        guess.CopyTo(_after);
        int unchangedPasses = 0;
        for (int passes = 1; passes <= MaxPasses || unchangedPasses > 0; passes++)
        {
            _after.CopyTo(_before, 0);
            pass(_before, _after);
            double change = MeasureChange();
            if (onlyIfQuick && NeedsNewton(passes, change))
            {
                return false;
            }

            unchangedPasses = change > Tolerance ? 0 : unchangedPasses + 1;
            if (unchangedPasses == UnchangedPassesNeeded)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the iteration has left the domain, or would take more passes than Newton's method.</summary>
    private bool NeedsNewton(int passesDone, double change)
    {
        if (passesDone == 1)
        {
            _startedFinite = AreFinite<T>(_after);
            _firstChange = change;
            _earlierChange = change;
            return false;
        }

        T hasLeftDomain = _startedFinite * (1 - AreFinite<T>(_after));
        if (T.Magnitude(hasLeftDomain) > 0)
        {
            return true;
        }

        int passesPerRate = Math.Min(PassesOfNewton, MaxPassesPerRate);
        if (change <= Tolerance || passesDone % passesPerRate != 0)
        {
            return false;
        }

        // The change that would be left, at the present rate, after as many passes as Newton's method takes.
        double rate = change / _earlierChange;
        double predictedChange = change * Math.Pow(rate, (double)PassesOfNewton / passesPerRate);
        _earlierChange = change;
        return predictedChange > Tolerance;
    }

    /// <summary>
    /// The largest change of the latest pass in any lane, relative to each value's scale. NaN counts as no change.
    /// </summary>
    private double MeasureChange()
    {
        double largest = 0;
        for (int i = 0; i < count; i++)
        {
            T relative = T.Abs(WithoutSlopes(_after[i]) - WithoutSlopes(_before[i])) / ScaleOf(_after[i]);
            double change = T.Magnitude(T.Select(relative, relative, 0.0));
            if (change > largest)
            {
                largest = change;
                MostChangedIndex = i;
            }
        }

        return largest;
    }
}
