namespace CouplingEngine.Numerics.Responses;

/// <summary>The measured change of an output path, per unit of one step in an input path.</summary>
internal sealed class StepResponse
{
    /// <summary>A change below this share of the largest is taken for rounding.</summary>
    private const double RoundingShare = 1e-6;

    private readonly double[] _lags;
    private readonly double[] _changes;

    /// <param name="years">The years in which the output has a value, ascending.</param>
    /// <param name="changes">
    /// For each of those years, the output with the step less that without, divided by the size of the step.
    /// </param>
    public StepResponse(InputStep step, IReadOnlyList<double> years, IReadOnlyList<double> changes)
    {
        ArgumentOutOfRangeException.ThrowIfZero(years.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(changes.Count, years.Count);
        Step = step;
        _lags = [.. years.Select(year => year - step.Middle)];
        _changes = [.. changes];
    }

    public InputStep Step { get; }

    /// <summary>The shortest lag that was measured, in years. It is negative before the step.</summary>
    public double ShortestLag => _lags[0];

    /// <summary>The longest lag that was measured, in years.</summary>
    public double LongestLag => _lags[^1];

    /// <summary>
    /// Whether the output stood still until the step began. If it did not, it looks ahead, and lags cannot describe it.
    /// </summary>
    public bool IsCausal
    {
        get
        {
            double rounding = RoundingShare * _changes.Max(Math.Abs);
            double lagAtStart = Step.From - Step.Middle;
            IEnumerable<double> changesBeforeStep = _changes.Where((_, i) => _lags[i] <= lagAtStart);
            return changesBeforeStep.All(change => Math.Abs(change) <= rounding);
        }
    }

    /// <summary>
    /// The response after <paramref name="lag"/> years: linear between the measured lags, and constant beyond them.
    /// </summary>
    public double At(double lag)
    {
        int found = Array.BinarySearch(_lags, lag);
        if (found >= 0)
        {
            return _changes[found];
        }

        int next = ~found;
        if (next == 0)
        {
            return _changes[0];
        }

        if (next == _lags.Length)
        {
            return _changes[^1];
        }

        int previous = next - 1;
        double shareOfNext = (lag - _lags[previous]) / (_lags[next] - _lags[previous]);
        return double.Lerp(_changes[previous], _changes[next], shareOfNext);
    }
}
