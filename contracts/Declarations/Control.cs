namespace CouplingEngine.Contracts;

/// <summary>
/// A decision in every period, such as a saving rate. A phase obtains it from <see cref="Step{T}.Choose"/>.
/// </summary>
/// <remarks>
/// A config or preset fixes it under its name: in all years with a number, or from the first to the last stated year
/// with values by year.
/// </remarks>
public sealed class Control(string name, string unit, string description)
    : Output(name, unit, QuantityKind.Flow, description)
{
    // A control has several slots in each period. The first holds the value in force, and these are the offsets of
    // the others.

    /// <summary>The offset of the lower bound that the module states.</summary>
    internal const int LowerBoundOffset = 1;

    /// <summary>The offset of the upper bound that the module states.</summary>
    internal const int UpperBoundOffset = 2;

    /// <summary>The offset of the value that a config fixes or a study tries.</summary>
    internal const int DecisionOffset = 3;

    /// <summary>The offset of a flag: 1 where there is such a value, and 0 where the module's guess applies.</summary>
    internal const int IsDecidedOffset = 4;

    internal const int SlotsPerPeriod = 5;

    /// <summary>The lowest value at which a config may fix it.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value at which a config may fix it.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>The values at which the config or the preset fixes it, if any.</summary>
    internal TimeSeries? FixedValues { get; set; }
}
