namespace CouplingEngine.Contracts;

/// <summary>A quantity that a module takes from another module or from the config's <c>inputs</c>.</summary>
public sealed class Input(string name, string unit, QuantityKind kind, string description)
    : Port(name, unit, description, kind)
{
    /// <summary>The value where nothing gives the quantity. Without one, reading an unconnected input is an error.</summary>
    public double? Default { get; init; }

    /// <summary>
    /// The periods that a <see cref="PlainModule"/> may read. The engine sees for itself what a
    /// <see cref="GenericModule"/> reads.
    /// </summary>
    public Reach Reach { get; init; } = Reach.Previous | Reach.Current;

    /// <summary>Whether something gives the quantity. Known once the module steps, not yet in <see cref="Module.Configure"/>.</summary>
    public bool IsConnected { get; internal set; }

    /// <summary>Whether a plain module that is computing period <paramref name="now"/> may read <paramref name="period"/>.</summary>
    internal bool CanRead(int now, int period, Clock clock) =>
        period >= 0
        && period < clock.Periods
        && (
            Reach.HasFlag(Reach.Whole)
            || (Reach.HasFlag(Reach.Previous) && period == now - 1)
            || (Reach.HasFlag(Reach.Current) && period == now)
            || (Reach.HasFlag(Reach.Next) && period == Math.Min(now + 1, clock.Periods - 1))
        );
}

/// <summary>Periods, seen from the one that is being computed.</summary>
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
