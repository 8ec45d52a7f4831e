namespace CouplingEngine.Core.Models;

/// <summary>Something that has a value in a model: a module's output, or an input that the config prescribes for each year.</summary>
internal sealed class Quantity
{
    /// <summary>What stands before the dot in the full name of a prescribed input.</summary>
    public const string InputsOwner = "inputs";

    private readonly int _slot,
        _stride;

    internal Quantity(Component owner, Output port) =>
        (Owner, Port, Name, Unit, Clock, _slot, _stride) = (
            owner,
            port,
            port.Name,
            port.Unit,
            owner.Clock,
            port.Slot,
            port.Stride
        );

    internal Quantity(string name, PrescribedInput input, Clock years, int slot) =>
        (Name, Prescribed, Unit, Clock, _slot, _stride) = (name, input, input.Unit, years, slot, 1);

    public string Name { get; }

    public string Unit { get; }

    public Clock Clock { get; }

    /// <summary>The module that gives it; null for a prescribed input.</summary>
    public Component? Owner { get; }

    public Output? Port { get; }

    /// <summary>A prescribed input serves as a stock, a flow or a scalar, as its reader needs; here it counts as a stock.</summary>
    public QuantityKind Kind => Port?.Kind ?? QuantityKind.Stock;

    public string FullName => $"{Owner?.Name ?? InputsOwner}.{Name}";

    internal PrescribedInput? Prescribed { get; }

    /// <summary>Where a run stores the value of a period. A scalar has one place for all.</summary>
    public int Slot(int period) => _slot + period * _stride;

    internal bool AnswersTo(string name) =>
        name == Name
        || name == FullName
        || (Port?.Alias is { } alias && (name == alias || name == $"{Owner!.Name}.{alias}"));
}
