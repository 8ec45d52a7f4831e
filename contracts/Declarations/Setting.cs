namespace CouplingEngine.Contracts;

/// <summary>A choice that shapes the equations, and that no study differentiates.</summary>
public abstract class Setting : Declaration
{
    private protected Setting(string name, string description, Type type, bool required, object? initial)
        : base(name, description) => (Type, Required, BoxedValue) = (type, required, initial);

    /// <summary>What the JSON value is read as.</summary>
    public Type Type { get; }

    /// <summary>Whether a config or preset has to give a value.</summary>
    public bool Required { get; }

    /// <summary>The lowest value allowed for a number, itself included.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value allowed for a number, itself included.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    internal object? BoxedValue { get; private set; }

    internal virtual void Assign(object? value) => BoxedValue = value;
}

/// <inheritdoc/>
/// <typeparam name="TValue">
/// A number, bool, string or enum; an array or string-keyed dictionary; or a class with init properties.
/// Enum members and properties are written in <c>snake_case</c>.
/// </typeparam>
public sealed class Setting<TValue> : Setting
{
    /// <summary>Declares a setting that a config or preset has to give.</summary>
    public Setting(string name, string description)
        : base(name, description, typeof(TValue), required: true, null) => Value = default!;

    /// <summary>Declares a setting with a default.</summary>
    public Setting(string name, TValue byDefault, string description)
        : base(name, description, typeof(TValue), required: false, byDefault) => Value = byDefault;

    /// <summary>The value, from <see cref="Module.Configure"/> on.</summary>
    public TValue Value { get; private set; }

    internal override void Assign(object? value)
    {
        base.Assign(value);
        Value = (TValue)value!;
    }
}
