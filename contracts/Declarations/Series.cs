namespace CouplingEngine.Contracts;

/// <summary>
/// An exogenous path: one number for all years, or values by year such as <c>{ "2015": 0.5, "2100": 1 }</c>,
/// joined by straight lines and held level outside them.
/// </summary>
public sealed class Series(string name, string unit, string description) : Declaration(name, description)
{
    /// <summary>The unit as text.</summary>
    public string Unit { get; internal set; } = unit;

    /// <summary>The value in every year where neither config nor preset gives one.</summary>
    public double? Default { get; init; }

    /// <summary>The lowest value allowed, itself included.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value allowed, itself included.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it may stay without a value.</summary>
    public bool Optional { get; init; }

    /// <summary>
    /// Whether the module applies it only from its first to its last stated year, as with a tax. A run in which
    /// nothing decides the later years then warns.
    /// </summary>
    public bool Lapses { get; init; }

    /// <summary>
    /// Whether the module has its own rules for the years between and beyond the stated ones. Data then reach
    /// <see cref="Given"/> at their stated years alone, and the module checks that those are enough.
    /// </summary>
    public bool KeepsStatedYears { get; init; }

    /// <summary>The path that was given, if any.</summary>
    public TimeSeries? Given { get; internal set; }

    /// <summary>The value in <paramref name="year"/>.</summary>
    /// <exception cref="InvalidOperationException">No path was given.</exception>
    public double this[int year]
    {
        get
        {
            TimeSeries path = Given ?? throw new InvalidOperationException($"The series '{Name}' has no value.");
            return path[year];
        }
    }
}
