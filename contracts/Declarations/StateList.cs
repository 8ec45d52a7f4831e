namespace CouplingEngine.Contracts;

/// <summary>Several numbers that a module carries between periods, such as the layers of an ocean.</summary>
public sealed class StateList(string name, string unit, string description) : Variable(name, unit, description)
{
    /// <summary>How many there are. It may be set until <see cref="Module.Configure"/> returns.</summary>
    public int Length { get; set; }

    /// <summary>
    /// Whether the list is written once and then read in every period, as coefficients derived from parameters are.
    /// </summary>
    public bool Constant { get; init; }

    internal override int Width => Length;
}
