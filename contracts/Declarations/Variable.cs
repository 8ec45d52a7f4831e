namespace CouplingEngine.Contracts;

/// <summary>A declaration whose numbers the engine stores, and a module reaches through its step.</summary>
public abstract class Variable : Declaration
{
    /// <summary>The slot of period 0 in a run's array.</summary>
    internal int Slot;

    /// <summary>The number of slots from one period to the next; 0 where one value serves them all.</summary>
    internal int Stride;

    private protected Variable(string name, string unit, string description)
        : base(name, description) => Unit = unit;

    /// <summary>
    /// The unit as text, such as <c>GtC/yr</c>; <c>1</c> for a pure number. See <see cref="Contracts.Unit"/>.
    /// </summary>
    public string Unit { get; internal set; }

    /// <summary>How many numbers make one value.</summary>
    internal virtual int Width => 1;
}
