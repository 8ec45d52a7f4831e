namespace CouplingEngine.Core.Models;

/// <summary>
/// A named value that modules exchange: a module's output, or an input that the config prescribes for each year.
/// </summary>
internal sealed class Quantity
{
    /// <summary>What stands before the dot in the full name of a prescribed input.</summary>
    public const string InputsOwner = "inputs";

    private readonly int _firstSlot;
    private readonly int _stride;

    internal Quantity(Component owner, Output port)
    {
        Owner = owner;
        Port = port;
        Name = port.Name;
        Unit = port.Unit;
        Clock = owner.Clock;
        _firstSlot = port.Slot;
        _stride = port.Stride;
        if (port.Family is { } family)
        {
            Element = new Element(family.Name, owner.LabelsOf(family), port.Label!, family.AddsUp);
        }
    }

    internal Quantity(string name, PrescribedInput input, Clock years, int firstSlot)
    {
        Name = name;
        Prescribed = input;
        Unit = input.Unit;
        Clock = years;
        _firstSlot = firstSlot;
        _stride = 1;
    }

    public string Name { get; }

    public string Unit { get; }

    public Clock Clock { get; }

    /// <summary>The component that gives it; null for a prescribed input.</summary>
    public Component? Owner { get; }

    /// <summary>Null for a prescribed input.</summary>
    public Output? Port { get; }

    /// <summary>
    /// A prescribed input serves as a stock, a flow or a scalar, as its reader needs; here it counts as a stock.
    /// </summary>
    public QuantityKind Kind => Port?.Kind ?? QuantityKind.Stock;

    /// <summary><c>module.name</c>, or <c>inputs.name</c> for a prescribed input.</summary>
    public string FullName => Qualify(Name);

    /// <summary>Set for the value of one label.</summary>
    public Element? Element { get; init; }

    /// <summary>What a total is the sum of; empty for any other quantity.</summary>
    public IReadOnlyList<Quantity> Parts { get; init; } = [];

    /// <summary>The name without a label.</summary>
    public string BaseName => Element?.BaseName ?? Name;

    public string FullBaseName => Qualify(BaseName);

    /// <summary>Its name and its alias, each with and without the owner in front.</summary>
    internal string[] Names => field ??= NamesWith(Element is null ? null : IndexedName.Parse(Name).Label);

    /// <summary>Likewise, without the label.</summary>
    internal string[] BaseNames => NamesWith(label: null);

    /// <summary>Set where a formula has taken its place under a short name, which leaves it the full one.</summary>
    internal string? NameTakenByFormula { get; set; }

    /// <summary>Null for a module's output.</summary>
    internal PrescribedInput? Prescribed { get; }

    /// <summary>Where a run stores the value of a period. A scalar has one slot for all periods.</summary>
    public int Slot(int period) => _firstSlot + period * _stride;

    internal bool HasName(string name) => Names.Contains(name);

    private string[] NamesWith(string? label)
    {
        string name = new IndexedName(BaseName, label).ToString();
        if (Port?.Alias is not { } baseAlias || baseAlias == BaseName)
        {
            return [name, Qualify(name)];
        }

        string alias = new IndexedName(baseAlias, label).ToString();
        return [name, Qualify(name), alias, Qualify(alias)];
    }

    private string Qualify(string shortName)
    {
        string ownerName = Owner?.Name ?? InputsOwner;
        return $"{ownerName}.{shortName}";
    }
}
