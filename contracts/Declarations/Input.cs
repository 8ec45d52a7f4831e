namespace CouplingEngine.Contracts;

/// <summary>A quantity that a module takes from another module or from the config's <c>inputs</c>.</summary>
public sealed class Input(string name, string unit, QuantityKind kind, string description)
    : Port(name, unit, description, kind)
{
    /// <summary>
    /// The value where nothing gives the quantity. Without one, reading an unconnected input is an error.
    /// </summary>
    public double? Default { get; init; }

    /// <summary>
    /// For a change such as warming, the year from which the module needs it measured; of several years, the middle
    /// one. A source with another <see cref="Output.BaselineYear"/> raises a warning.
    /// </summary>
    public int? BaselineYear { get; init; }

    /// <summary>
    /// The periods that a <see cref="PlainModule"/> may read. The engine sees for itself what a
    /// <see cref="GenericModule"/> reads.
    /// </summary>
    public Reach Reach { get; init; } = Reach.Previous | Reach.Current;

    /// <summary>
    /// Whether something gives the quantity. Known once the module steps, not yet in <see cref="Module.Configure"/>.
    /// </summary>
    public bool IsConnected { get; internal set; }

    /// <summary>
    /// Whether a plain module that is computing <paramref name="currentPeriod"/> may read <paramref name="period"/>.
    /// </summary>
    internal bool CanRead(int currentPeriod, int period, Clock clock)
    {
        if (period < 0 || period >= clock.Periods)
        {
            return false;
        }

        if (Reach.HasFlag(Reach.Whole))
        {
            return true;
        }

        // The last period stands in for the one after it.
        int nextPeriod = Math.Min(currentPeriod + 1, clock.Periods - 1);
        bool asPrevious = Reach.HasFlag(Reach.Previous) && period == currentPeriod - 1;
        bool asCurrent = Reach.HasFlag(Reach.Current) && period == currentPeriod;
        bool asNext = Reach.HasFlag(Reach.Next) && period == nextPeriod;
        return asPrevious || asCurrent || asNext;
    }
}

/// <summary>Which periods of an input a plain module may read, relative to the one that it is computing.</summary>
[Flags]
public enum Reach
{
    /// <summary>The period before.</summary>
    Previous = 1,

    /// <summary>The same period.</summary>
    Current = 2,

    /// <summary>The period after.</summary>
    Next = 4,

    /// <summary>Every period of the run, for a module that solves all of them at once.</summary>
    Whole = 8,
}
