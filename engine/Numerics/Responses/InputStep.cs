namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// A lasting change of an input path: none up to the year <paramref name="From"/>, and in full from the year
/// <paramref name="To"/> on.
/// </summary>
/// <remarks>
/// A stock that is interpolated linearly changes between two of its years. For a flow the two years are the same.
/// </remarks>
internal readonly record struct InputStep(double From, double To)
{
    /// <summary>
    /// The year from which lags are counted. Counted from the middle, the responses to steps of different widths agree
    /// to first order.
    /// </summary>
    public double Middle => (From + To) / 2;
}
