using static CouplingEngine.Core.Running.LoopNumbers;

namespace CouplingEngine.Core.Running;

/// <summary>One pass through a loop's operations: from guesses of the values it reads too early, to what it writes there.</summary>
internal delegate void LoopSweep<T>(ReadOnlySpan<T> guess, Span<T> result);

/// <summary>
/// Finds the values that a sweep leaves unchanged: by Gauss-Seidel iteration where that is quick, and otherwise by
/// <see cref="LoopNewton{T}"/>. It never starts from an earlier run's answer, so runs repeat exactly.
/// </summary>
/// <param name="count">How many values are guessed.</param>
internal sealed class LoopSolver<T>(int count, LoopSweep<T> sweep)
    where T : struct, IReal<T>
{
    public const int MostSweeps = 500;

    /// <summary>The change in a sweep that counts as none, as a share of a value's size.</summary>
    private const double Tolerance = 1e-13;

    /// <summary>Sweeps shrink the error in the slopes only as much as that in the values, so they need a guess this far off.</summary>
    private const double LeastErrorForSlopes = 1e-6;

    /// <summary>A change may take several sweeps to get round the loop, so the rate is judged over up to this many.</summary>
    private const int LongestWatch = 40;

    private readonly T[] _before = new T[count],
        _after = new T[count];
    private T _startedFinite;
    private double _firstChange,
        _earlierChange;

    /// <summary>The place of a value that the last sweep still changed.</summary>
    public int Moving { get; private set; }

    public LoopNewton<T> Newton => field ??= new LoopNewton<T>(count, sweep);

    /// <summary>About as many sweeps as Newton's method takes: five steps, each with a Jacobian.</summary>
    private int NewtonCost => 5 * (count + 2);

    /// <summary>
    /// On success the last sweep was at the solution. NaN that no method avoids counts as settled, since it is reported where
    /// it first arose.
    /// </summary>
    public bool TrySettle(ReadOnlySpan<T> guess) =>
        TrySweeps(guess, onlyIfQuick: true)
        || Newton.TrySettle(guess)
        // Slow sweeps may still get past a kink or a jump that stops Newton's method.
        || TrySweeps(guess, onlyIfQuick: false);

    /// <summary>Settles values and slopes together by sweeps alone, unless those are slow.</summary>
    public bool TrySweepSlopes(ReadOnlySpan<T> guess) =>
        TrySweeps(guess, onlyIfQuick: true) && _firstChange >= LeastErrorForSlopes;

    private bool TrySweeps(ReadOnlySpan<T> guess, bool onlyIfQuick)
    {
        guess.CopyTo(_after);
        for (int done = 1, unchanged = 0; done <= MostSweeps || unchanged > 0; done++)
        {
            _after.CopyTo(_before, 0);
            sweep(_before, _after);
            double change = LargestChange();
            if (onlyIfQuick && NeedsNewton(done, change))
            {
                return false;
            }

            // Where sweeps carry slopes, those lag a sweep behind the values, so one sweep without change is not yet enough.
            unchanged = change > Tolerance ? 0 : unchanged + 1;
            if (unchanged == 2)
            {
                return true;
            }
        }

        return false;
    }

    private bool NeedsNewton(int sweepsDone, double change)
    {
        if (sweepsDone == 1)
        {
            _startedFinite = IsFinite<T>(_after);
            _firstChange = _earlierChange = change;
            return false;
        }

        bool hasLeftDomain = T.Magnitude(_startedFinite * (1 - IsFinite(_after))) > 0;
        if (hasLeftDomain)
        {
            return true;
        }

        int watched = Math.Min(NewtonCost, LongestWatch);
        if (change <= Tolerance || sweepsDone % watched != 0)
        {
            return false;
        }

        double changeAtNewtonCost = change * Math.Pow(change / _earlierChange, (double)NewtonCost / watched);
        _earlierChange = change;
        return changeAtNewtonCost > Tolerance;
    }

    /// <summary>Relative to each value's size, and among all members. NaN counts as no change.</summary>
    private double LargestChange()
    {
        double largest = 0;
        for (int i = 0; i < count; i++)
        {
            T relative = T.Abs(Constant(_after[i]) - Constant(_before[i])) / SizeOf(_after[i]);
            double change = T.Magnitude(T.Select(relative, relative, 0.0));
            if (change > largest)
            {
                largest = change;
                Moving = i;
            }
        }

        return largest;
    }
}
