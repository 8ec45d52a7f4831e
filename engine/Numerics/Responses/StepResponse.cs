namespace CouplingEngine.Numerics.Responses;

/// <summary>The measured change of an output path, per unit of one step in an input path.</summary>
internal sealed class StepResponse
{
    private readonly double[] _lags;
    private readonly double[] _changes;

    /// <param name="years">The years in which the output has a value, ascending.</param>
    /// <param name="changes">For each of those years, the output with the step less that without, over the step's size.</param>
    public StepResponse(InputStep step, IReadOnlyList<double> years, IReadOnlyList<double> changes)
    {
        ArgumentOutOfRangeException.ThrowIfZero(years.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(changes.Count, years.Count);
        Step = step;
        _lags = [.. years.Select(year => year - step.Middle)];
        _changes = [.. changes];
    }

    public InputStep Step { get; }

    /// <summary>The longest lag that was measured, in years.</summary>
    public double LongestLag => _lags[^1];

    /// <summary>Whether the output stood still until the step began. If it did not, it looks ahead, and lags cannot describe it.</summary>
    public bool IsCausal
    {
        get
        {
            const double Rounding = 1e-6;
            double largest = _changes.Max(Math.Abs);
            double beginning = Step.From - Step.Middle;
            return _changes
                .Where((_, i) => _lags[i] <= beginning)
                .All(change => Math.Abs(change) <= Rounding * largest);
        }
    }

    /// <summary>The response after <paramref name="lag"/> years: on straight lines between the measured lags, and level beyond them.</summary>
    public double At(double lag)
    {
        int found = Array.BinarySearch(_lags, lag);
        if (found >= 0)
        {
            return _changes[found];
        }

        int next = ~found;
        if (next == 0 || next == _lags.Length)
        {
            return next == 0 ? _changes[0] : _changes[^1];
        }

        double share = (lag - _lags[next - 1]) / (_lags[next] - _lags[next - 1]);
        return double.Lerp(_changes[next - 1], _changes[next], share);
    }
}
