namespace CouplingEngine.Contracts;

/// <summary>How a quantity relates to time, which decides how it passes between modules on different steps.</summary>
public enum QuantityKind
{
    /// <summary>A value at an instant, such as a concentration or a temperature. It is interpolated.</summary>
    Stock,

    /// <summary>
    /// A rate that holds over a period, such as emissions. It is averaged, so that its total is conserved.
    /// </summary>
    Flow,

    /// <summary>One value for the whole run, such as welfare.</summary>
    Scalar,

    /// <summary>
    /// A stock with a value in every cell of a <see cref="Grid"/>. Only a <see cref="PlainModule"/> can use one.
    /// </summary>
    Field,
}

/// <summary>
/// A named quantity that a module takes or gives. Ports connect by name, and the engine converts units.
/// </summary>
public abstract class Port : Variable
{
    private protected Port(string name, string unit, string description, QuantityKind kind)
        : base(name, unit, description) => Kind = kind;

    /// <summary>How the quantity relates to time.</summary>
    public QuantityKind Kind { get; }
}
