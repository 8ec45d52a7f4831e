namespace CouplingEngine.Numerics.Sampling;

/// <summary>
/// The quantiles of a stream of numbers in bounded memory (Manku et al. 1998). They are exact while all values fit.
/// Beyond that, a full buffer is compacted: it is sorted, and every other value moves up to the next level, where it
/// counts double. That shifts no rank by more than the weight of one value in the compacted buffer.
/// </summary>
internal sealed class QuantileSketch
{
    private const int MinBufferSize = 64;

    private readonly int _bufferSize;

    /// <summary>One buffer for each level. A value at level k stands for 2^k values of the stream.</summary>
    private readonly List<List<double>> _buffers;

    private long _count;

    /// <summary>The most by which all compactions together can have shifted a rank.</summary>
    private long _maxRankShift;

    private int _compactions;
    private bool _isSorted;

    /// <param name="expected">The number of values to come.</param>
    /// <param name="room">About how many may be kept.</param>
    public QuantileSketch(int expected, int room)
    {
        _bufferSize = ChooseBufferSize(expected, room);
        _buffers = [new List<double>(_bufferSize)];
    }

    /// <summary>
    /// A guaranteed bound: the answer for a share p lies between the sample's true quantiles for p less this and p plus
    /// this. Zero while the quantiles are exact.
    /// </summary>
    public double RankError
    {
        get
        {
            if (_maxRankShift == 0)
            {
                return 0;
            }

            long largestWeight = WeightAt(_buffers.Count - 1);
            return (double)(_maxRankShift + largestWeight) / _count;
        }
    }

    public void Add(double value)
    {
        AddAtLevel(level: 0, value);
        _count++;
        _isSorted = false;
    }

    /// <summary>The value below which a share <paramref name="p"/> of the stream lies.</summary>
    public double Quantile(double p)
    {
        SortBuffers();
        if (_buffers.Count == 1)
        {
            return ExactQuantile(_buffers[0], p);
        }

        // The answer is one of the kept values: the lowest, over all levels, whose rank reaches p.
        return _buffers.Min(buffer => LowestValueReaching(buffer, p));
    }

    /// <summary>The share of the stream that does not exceed a value.</summary>
    public double ShareAtMost(double value)
    {
        SortBuffers();
        long rank = 0;
        for (int level = 0; level < _buffers.Count; level++)
        {
            int keptAtMost = FirstIndexWhere(_buffers[level], kept => kept > value);
            rank += keptAtMost * WeightAt(level);
        }

        return (double)rank / _count;
    }

    private static long WeightAt(int level) => 1L << level;

    /// <summary>Divides the room among the fewest levels whose top one can stand for all the expected values.</summary>
    private static int ChooseBufferSize(int expected, int room)
    {
        int levels = 1;
        int size = Math.Max(room, MinBufferSize);
        while (size * WeightAt(levels - 1) < expected)
        {
            levels++;
            size = Math.Max(room / levels, MinBufferSize);
        }

        // A compaction halves a buffer, so its size has to be even.
        return levels == 1 ? expected : size - size % 2;
    }

    /// <summary>Interpolates linearly between the sorted values around position share × (n − 1).</summary>
    private static double ExactQuantile(List<double> sorted, double share)
    {
        double position = share * (sorted.Count - 1);
        int below = (int)position;
        int above = Math.Min(below + 1, sorted.Count - 1);
        return double.Lerp(sorted[below], sorted[above], position - below);
    }

    /// <summary>Bisects for the index from which on a condition holds. It is the count if it never does.</summary>
    private static int FirstIndexWhere(List<double> sorted, Func<double, bool> condition)
    {
        int low = 0;
        int high = sorted.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (condition(sorted[middle]))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    private double LowestValueReaching(List<double> buffer, double share)
    {
        int first = FirstIndexWhere(buffer, value => ShareAtMost(value) >= share);
        return first < buffer.Count ? buffer[first] : double.PositiveInfinity;
    }

    private void AddAtLevel(int level, double value)
    {
        if (level == _buffers.Count)
        {
            _buffers.Add(new List<double>(_bufferSize));
        }

        List<double> buffer = _buffers[level];
        if (buffer.Count == _bufferSize)
        {
            Compact(level);
        }

        buffer.Add(value);
    }

    private void Compact(int level)
    {
        List<double> buffer = _buffers[level];
        buffer.Sort();

        // Odd and even positions take turns, so that the errors mostly cancel.
        int firstKept = _compactions % 2;
        _compactions++;
        for (int i = firstKept; i < buffer.Count; i += 2)
        {
            AddAtLevel(level + 1, buffer[i]);
        }

        buffer.Clear();
        _maxRankShift += WeightAt(level);
    }

    private void SortBuffers()
    {
        if (_isSorted)
        {
            return;
        }

        foreach (List<double> buffer in _buffers)
        {
            buffer.Sort();
        }

        _isSorted = true;
    }
}
