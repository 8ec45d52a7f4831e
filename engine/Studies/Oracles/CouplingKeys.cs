namespace CouplingEngine.Studies.Oracles;

/// <summary>The coordinates in which the master sees the caps.</summary>
internal enum Coordinates
{
    /// <summary>Logarithms of the caps, in which warming is nearly linear.</summary>
    Log,

    /// <summary>The caps themselves.</summary>
    Linear,
}

/// <summary>
/// The keys under <c>coupling</c>: where the model is split, and the caps that the master may set there.
/// </summary>
internal sealed class CouplingKeys : ConfigSection
{
    [Description(
        "the stock at which the model is split, such as carbon_atmosphere; "
            + "or the input from which an economy with its own solver reads its caps."
    )]
    public required string Quantity { get; init; }

    [Description("The milestones. By default, every period of the economy after the first.")]
    public int[]? Years { get; init; }

    [Description("How many years later the impact side reads each cap.")]
    [Range(-1000, 1000)]
    public int Offset { get; init; }

    [Description("The year up to which the last cap goes on binding the economy.")]
    public int? HoldUntil { get; init; }

    [Description(
        "The lowest caps to try, in the quantity's unit. By default, the lowest path that the economy can reach."
    )]
    public TimeSeries? Min { get; init; }

    [Description("The highest caps to try. By default, the economy's path without caps.")]
    public TimeSeries? Max { get; init; }

    [Description("The first query. By default, the highest caps.")]
    public TimeSeries? Start { get; init; }

    [Description("The coordinates in which the master works.")]
    public Coordinates Coordinates { get; init; }
}
