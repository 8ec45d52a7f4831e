namespace CouplingEngine.Contracts;

/// <summary>A decision in every period, such as a saving rate. A phase obtains it from <see cref="Step{T}.Choose"/>.</summary>
/// <remarks>
/// A config or preset fixes it under its name: in all years with a number, or from the first to the last stated year
/// with values by year.
/// </remarks>
public sealed class Control(string name, string unit, string description)
    : Output(name, unit, QuantityKind.Flow, description)
{
    // Each period stores the value in force, then these.
    internal const int LowerBoundOffset = 1,
        UpperBoundOffset = 2,
        DecisionOffset = 3,
        IsDecidedOffset = 4,
        SlotsPerPeriod = 5;

    /// <summary>The lowest value at which a config may fix it.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value at which a config may fix it.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    internal TimeSeries? FixedValues { get; set; }
}
