using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Modules that are wired together and checked. A model is immutable; a <see cref="Running.Plan"/> says what to compute
/// with it.
/// </summary>
internal sealed class Model
{
    private readonly QuantityIndex _quantities;
    private readonly AddedVariable[] _addedVariables;

    /// <summary>For each slot, the operation that writes it, if any does.</summary>
    private readonly Operation?[] _writers;

    internal Model(
        Component[] components,
        QuantityIndex quantities,
        List<Connection> connections,
        UnitConversions conversions,
        double[] given,
        List<Operation> operations,
        AddedVariable[] addedVariables
    )
    {
        _addedVariables = addedVariables;
        Components = components;
        _quantities = quantities;
        Connections = connections;
        Conversions = conversions;
        InitialValues = given;
        Operations = [.. operations.OrderBy(operation => operation.Year)];
        _writers = new Operation?[given.Length];

        RecordWriters(operations);
        CheckThatReadsHaveValues(operations);
    }

    /// <summary>In the order of the config.</summary>
    public IReadOnlyList<Component> Components { get; }

    public bool HasPlainModules => Components.Any(component => component.IsPlain);

    public IReadOnlyList<Quantity> Quantities => _quantities.All;

    public required ModelDimensions Dimensions { get; init; }

    /// <summary>The inputs that are read, with their sources.</summary>
    public IReadOnlyList<Connection> Connections { get; }

    public UnitConversions Conversions { get; }

    public IReadOnlyList<ScenarioPath> Scenario { get; init; } = [];

    public IReadOnlyList<RangeCheck> Checks => field ??= RangeCheck.All(this);

    /// <summary>The operations that test the modules' warnings.</summary>
    internal Operation[] WarningTests => field ??= FindWarningTests();

    /// <summary>The slots before a run: parameters and prescribed inputs, and NaN for all that is computed.</summary>
    internal double[] InitialValues { get; }

    /// <summary>By year, and within a year in the order of the config.</summary>
    internal Operation[] Operations { get; }

    private SlotOwners Owners => field ??= new SlotOwners(Components, _addedVariables);

    private HashSet<Quantity?> ReadQuantities => field ??= FindReadQuantities();

    /// <summary>The short names that more than one quantity has.</summary>
    private HashSet<string> AmbiguousNames => field ??= FindAmbiguousNames();

    /// <exception cref="InputException">The config does not describe a model that can run.</exception>
    public static Model Build(ConfigNode config, ModuleCatalog catalog)
    {
        try
        {
            return new ModelBuilder(config.Bind<ConfigKeys>(), catalog).Build();
        }
        catch (WiringException error)
        {
            throw error.Explain(config, catalog);
        }
    }

    /// <summary>Null where the config does not describe a model that can run.</summary>
    public static Model? TryBuild(ConfigNode config, ModuleCatalog catalog)
    {
        try
        {
            return new ModelBuilder(config.Bind<ConfigKeys>(), catalog).Build();
        }
        catch (Exception error) when (error is WiringException or InputException or RunException)
        {
            return null;
        }
    }

    /// <summary>
    /// The same components and slots with other operations. A quantity that none of them writes has no values.
    /// </summary>
    public Model WithOperations(List<Operation> operations, AddedVariable[] addedVariables)
    {
        int addedSlots = addedVariables.Sum(added => added.Variable.Stride * added.Component.Clock.Periods);
        double[] given = [.. InitialValues, .. Enumerable.Repeat(double.NaN, addedSlots)];
        return new Model(
            [.. Components],
            _quantities,
            [.. Connections],
            Conversions,
            given,
            operations,
            [.. _addedVariables, .. addedVariables]
        )
        {
            Dimensions = Dimensions,
            Scenario = Scenario,
        };
    }

    public Component? ComponentNamed(string name) => Components.FirstOrDefault(component => component.Name == name);

    /// <summary>Whether any module reads a quantity, or a part of it.</summary>
    public bool IsRead(Quantity quantity) => ReadQuantities.Contains(quantity) || quantity.Parts.Any(IsRead);

    /// <summary>Whether any module reads anything that a component gives.</summary>
    public bool IsRead(Component component) =>
        Quantities.Any(quantity => quantity.Owner == component && IsRead(quantity));

    /// <summary>The quantity called <c>name</c> or <c>module.name</c>; null if there is none.</summary>
    public Quantity? Find(string name, ConfigNode errorLocation) => _quantities.Find(name, errorLocation);

    /// <summary>
    /// The only quantity that has a name, or else the one that results show under it; null if there is neither.
    /// </summary>
    public Quantity? FindByLabel(string name)
    {
        Quantity[] matches = [.. _quantities.AllNamed(name)];
        return matches.Length == 1 ? matches[0] : Array.Find(matches, quantity => LabelOf(quantity) == name);
    }

    /// <summary>The quantity that a config value names.</summary>
    public Quantity Require(ConfigNode name) => _quantities.Require(name.Text, name);

    /// <summary>
    /// The elements of an indexed quantity, without any totals; none if no such quantity has the name.
    /// </summary>
    public Quantity[] FindElements(string name, ConfigNode errorLocation) =>
        Array.FindAll(_quantities.FindElements(name, errorLocation), element => element.Parts.Count == 0);

    /// <summary>
    /// The quantity that a config value names, or each element of it. <c>name[*]</c> asks for the elements, and so does
    /// the plain name of a quantity that has no total.
    /// </summary>
    public Quantity[] RequireEach(ConfigNode name)
    {
        var (baseName, label) = IndexedName.Parse(name.Text);
        bool asksForElements = label == IndexedName.EveryLabel || Find(name.Text, name) is null;
        Quantity[] elements = label is null or IndexedName.EveryLabel ? FindElements(baseName, name) : [];
        return asksForElements && elements.Length > 0 ? elements : [Require(name)];
    }

    /// <summary>The periods in which a quantity has a value.</summary>
    public IEnumerable<int> PeriodsOf(Quantity quantity)
    {
        int periods = quantity.Kind == QuantityKind.Scalar ? 1 : quantity.Clock.Periods;
        return Enumerable.Range(0, periods).Where(period => HasValue(quantity, period));
    }

    public bool HasValue(Quantity quantity, int period)
    {
        if (!HasValue(quantity.Slot(period)))
        {
            return false;
        }

        return quantity.Prescribed is null || quantity.Prescribed.Covers(quantity.Clock.Year(period));
    }

    /// <summary>The slots of all values of some quantities.</summary>
    public IEnumerable<int> SlotsOf(params IEnumerable<Quantity> quantities) =>
        quantities.SelectMany(quantity => PeriodsOf(quantity).Select(quantity.Slot));

    /// <summary>The name under which results show a quantity: the short one, unless another has it too.</summary>
    public string LabelOf(Quantity quantity) =>
        AmbiguousNames.Contains(quantity.Name) || HasLostName(quantity) ? quantity.FullName : quantity.Name;

    /// <summary>Some slots together with all that they are computed from, directly or indirectly.</summary>
    public SlotSet SourcesOf(IEnumerable<int> slots)
    {
        var sources = new SlotSet(_writers.Length);
        HashSet<Operation> visited = [];
        var pending = new Stack<int>(slots);
        while (pending.TryPop(out int slot))
        {
            if (sources.Add(slot) && _writers[slot] is { } writer && visited.Add(writer))
            {
                Array.ForEach(writer.Reads, pending.Push);
            }
        }

        return sources;
    }

    internal Operation? WriterOf(int slot) => _writers[slot];

    /// <summary>The owner of a slot that is known to belong to a module's variable.</summary>
    internal SlotOwner OwnerOf(int slot) =>
        FindOwner(slot) ?? throw new InvalidOperationException($"Slot {slot} belongs to no variable.");

    /// <summary>Null for a slot of no variable, such as one that stands for a plain module's state.</summary>
    internal SlotOwner? FindOwner(int slot) => Owners.Find(slot);

    private void RecordWriters(List<Operation> operations)
    {
        foreach (Operation operation in operations)
        {
            foreach (int slot in operation.Writes)
            {
                if (_writers[slot] is not null)
                {
                    throw SlotError(slot, "is written twice. Write it in one phase and one period only");
                }

                _writers[slot] = operation;
            }
        }
    }

    private void CheckThatReadsHaveValues(List<Operation> operations)
    {
        foreach (Operation operation in operations)
        {
            foreach (int slot in operation.Reads)
            {
                if (!HasValue(slot))
                {
                    string byReader = operation is ModuleCall call ? $" by '{call.Component.Name}'" : "";
                    throw SlotError(slot, $"is read{byReader}, but never written. Check the module's settings");
                }
            }
        }
    }

    private Operation[] FindWarningTests()
    {
        IEnumerable<RangeCheck> warnings = Checks.Where(check => check.Variable is Warning);
        IEnumerable<int> slots = warnings.SelectMany(check => check.Slots);
        return [.. slots.Select(slot => WriterOf(slot)!).Distinct()];
    }

    private HashSet<string> FindAmbiguousNames()
    {
        var countsByName = Quantities.Where(quantity => !HasLostName(quantity)).CountBy(quantity => quantity.Name);
        return [.. countsByName.Where(count => count.Value > 1).Select(count => count.Key)];
    }

    private static bool HasLostName(Quantity quantity) => quantity.NameTakenByFormula == quantity.BaseName;

    /// <summary>A formula counts as a reader only where a module goes on to read the formula.</summary>
    private HashSet<Quantity?> FindReadQuantities()
    {
        var ofModules = Connections.Where(connection => connection.Reader.Formula is null);
        HashSet<Quantity?> read = [.. ofModules.Select(connection => connection.Source)];
        Component[] owners = [.. read.Select(quantity => quantity?.Owner).OfType<Component>().Distinct()];
        read.UnionWith(owners.SelectMany(owner => owner.Formula?.Sources ?? Enumerable.Empty<Quantity>()));
        return read;
    }

    private bool HasValue(int slot) => _writers[slot] is not null || !double.IsNaN(InitialValues[slot]);

    private InputException SlotError(int slot, string problem)
    {
        var (component, variable, year) = OwnerOf(slot);
        string ofYear = year is null ? "" : $" of {year}";
        return component.Choice.Use.Error($"'{variable.Name}'{ofYear} in {component} {problem}.");
    }
}
