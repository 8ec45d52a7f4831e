namespace CouplingEngine.Contracts;

/// <summary>Numbers that hold for a whole run, and that studies may sample, fit or differentiate.</summary>
/// <remarks>
/// A config or preset may state the value by year, as <c>{ "2015": 851 }</c>. The module's start year then picks it,
/// and a start outside those years is refused: that is how an initial stock belongs to its year. A unit that mentions
/// <c>step</c> marks a coefficient that was calibrated for one step length.
/// </remarks>
public abstract class ParameterBase : Variable
{
    private protected ParameterBase(string name, string unit, string description)
        : base(name, unit, description) { }

    /// <summary>The lowest value allowed, itself included.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value allowed, itself included.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it may stay without a value, as when the module can derive it from others.</summary>
    public bool Optional { get; init; }

    /// <summary>Whether the config, the preset or the default gave a value.</summary>
    public bool IsSet => Values is not null;

    /// <summary>The values that the config, the preset or the default gave.</summary>
    internal double[]? Values { get; set; }

    internal override int Width => Values?.Length ?? 0;
}

/// <summary>One number that holds for a whole run.</summary>
public sealed class Parameter(string name, string unit, string description) : ParameterBase(name, unit, description)
{
    /// <summary>The value where neither config nor preset gives one.</summary>
    public double? Default { get; init; }
}

/// <summary>A list of numbers that holds for a whole run, such as the lifetimes of several pools.</summary>
public sealed class ParameterList(string name, string unit, string description) : ParameterBase(name, unit, description)
{
    /// <summary>The values where neither config nor preset gives them.</summary>
    public IReadOnlyList<double>? Default { get; init; }

    /// <summary>How many values were given.</summary>
    public int Count => Width;
}
