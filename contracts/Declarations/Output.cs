namespace CouplingEngine.Contracts;

/// <summary>
/// A quantity that a module gives. It appears in the results for every period in which the module writes it.
/// </summary>
public class Output(string name, string unit, QuantityKind kind, string description)
    : Port(name, unit, description, kind)
{
    /// <summary>
    /// Another name under which inputs and studies find the quantity, as <c>concentration</c> for
    /// <c>carbon_atmosphere</c>.
    /// </summary>
    public string? Alias { get; set; }

    /// <summary>
    /// For a change such as warming, the year from which it is measured. Null means since before industry.
    /// </summary>
    public int? BaselineYear { get; set; }
}

/// <summary>A number that a module carries between periods or phases, and shows to nobody else.</summary>
public sealed class State(string name, string unit, string description)
    : Output(name, unit, QuantityKind.Stock, description);

/// <summary>
/// An excess that every optimizing study keeps at or below zero, such as carbon burned beyond the resource.
/// </summary>
public sealed class Constraint(string name, string unit, string description)
    : Output(name, unit, QuantityKind.Stock, description);
