namespace CouplingEngine.Contracts;

/// <summary>Values at some years, joined by straight lines. Immutable.</summary>
public sealed class TimeSeries
{
    private readonly int[] _years;
    private readonly double[] _values;

    /// <summary>Creates a series from at least one point, in any order, with no year twice.</summary>
    public TimeSeries(IEnumerable<KeyValuePair<int, double>> points)
    {
        var sorted = new SortedList<int, double>();
        foreach (var (year, value) in points)
        {
            sorted.Add(year, value);
        }

        ArgumentOutOfRangeException.ThrowIfZero(sorted.Count, nameof(points));
        _years = [.. sorted.Keys];
        _values = [.. sorted.Values];
    }

    private TimeSeries(double constant)
    {
        _years = [];
        _values = [constant];
    }

    /// <summary>The years that have a stated value, ascending. Empty for a constant.</summary>
    public IReadOnlyList<int> Years => _years;

    /// <summary>The stated values, in the order of <see cref="Years"/>. A constant has one.</summary>
    public IReadOnlyList<double> Values => _values;

    /// <summary>The value in <paramref name="year"/>. Outside the stated years it is that of the nearest one.</summary>
    public double this[int year]
    {
        get
        {
            int found = Array.BinarySearch(_years, year);
            if (found >= 0)
            {
                return _values[found];
            }

            // A failed search returns the complement of the index of the next stated year.
            int after = ~found;
            if (after == 0)
            {
                return _values[0];
            }

            int before = after - 1;
            if (after == _years.Length)
            {
                return _values[before];
            }

            double share = (double)(year - _years[before]) / (_years[after] - _years[before]);
            return _values[before] + share * (_values[after] - _values[before]);
        }
    }

    /// <summary>The same value in every year.</summary>
    public static TimeSeries Constant(double value) => new(value);

    /// <summary>Whether <paramref name="year"/> lies between the first and last stated year, both included.</summary>
    public bool Covers(int year) => _years.Length == 0 || (year >= _years[0] && year <= _years[^1]);
}
