namespace CouplingEngine.Numerics.Sampling;

/// <summary>
/// The quantiles of a stream of numbers in bounded memory. They are exact while all values fit. Beyond that, a full buffer is sorted and
/// every other value moves up to a buffer in which it counts double (Manku et al. 1998), which shifts no rank by more than one old weight.
/// </summary>
internal sealed class QuantileSketch
{
    private const int SmallestBuffer = 64;

    private readonly int _bufferSize;
    private readonly List<List<double>> _levels;
    private long _count,
        _ranksLost;
    private int _compactions;
    private bool _isSorted;

    /// <param name="expected">The number of values to come.</param>
    /// <param name="room">About how many may be kept.</param>
    public QuantileSketch(int expected, int room)
    {
        int levels = 1;
        while ((long)Math.Max(room / levels, SmallestBuffer) << (levels - 1) < expected)
        {
            levels++;
        }

        _bufferSize = levels == 1 ? expected : Math.Max(room / levels, SmallestBuffer) & ~1;
        _levels = [new List<double>(_bufferSize)];
    }

    /// <summary>A guaranteed bound: what is given for p lies between the sample's quantiles for p less and p plus this. Zero if they are exact.</summary>
    public double RankError => _ranksLost == 0 ? 0 : (double)(_ranksLost + (1L << (_levels.Count - 1))) / _count;

    public void Add(double value)
    {
        Put(0, value);
        _count++;
        _isSorted = false;
    }

    /// <summary>While exact, the straight line between the sorted values around position p (n − 1).</summary>
    public double Quantile(double p)
    {
        Sort();
        if (_levels is [var all])
        {
            double position = p * (all.Count - 1);
            return double.Lerp(
                all[(int)position],
                all[Math.Min((int)position + 1, all.Count - 1)],
                position - (int)position
            );
        }

        // The answer is one of the kept values: the lowest, over all levels, whose rank reaches p.
        return _levels.Min(level =>
        {
            int first = FirstWhere(level, value => ShareAtMost(value) >= p);
            return first < level.Count ? level[first] : double.PositiveInfinity;
        });
    }

    public double ShareAtMost(double value)
    {
        Sort();
        return (double)_levels.Select((level, height) => (long)FirstWhere(level, kept => kept > value) << height).Sum()
            / _count;
    }

    private static int FirstWhere(List<double> sorted, Func<double, bool> holds)
    {
        var (low, high) = (0, sorted.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = holds(sorted[middle]) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private void Put(int height, double value)
    {
        if (height == _levels.Count)
        {
            _levels.Add(new List<double>(_bufferSize));
        }

        List<double> level = _levels[height];
        if (level.Count == _bufferSize)
        {
            level.Sort();
            // Odd and even places take turns, so that the errors mostly cancel.
            for (int i = _compactions++ % 2; i < level.Count; i += 2)
            {
                Put(height + 1, level[i]);
            }

            level.Clear();
            _ranksLost += 1L << height;
        }

        level.Add(value);
    }

    private void Sort()
    {
        if (!_isSorted)
        {
            _levels.ForEach(level => level.Sort());
            _isSorted = true;
        }
    }
}
