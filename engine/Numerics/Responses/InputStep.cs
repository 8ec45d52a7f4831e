namespace CouplingEngine.Numerics.Responses;

/// <summary>A lasting change of an input path: none up to the year <paramref name="From"/>, and in full from <paramref name="To"/> on.</summary>
/// <remarks>A stock on straight lines changes between two of its years. For a flow the two years are the same.</remarks>
internal readonly record struct InputStep(double From, double To)
{
    /// <summary>The year from which lags count. With the middle, steps of different widths agree to first order.</summary>
    public double Middle => (From + To) / 2;
}
