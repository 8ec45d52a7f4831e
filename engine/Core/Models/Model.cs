using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Modules that are wired together and checked. Immutable; a <see cref="Running.Plan"/> says what to compute with it.</summary>
internal sealed class Model
{
    private readonly Wiring _wiring;
    private readonly Operation?[] _writers;

    internal Model(
        Component[] components,
        Quantity[] quantities,
        List<Connection> connections,
        UnitConversions conversions,
        Wiring wiring,
        double[] given,
        List<Operation> operations
    )
    {
        (Components, Quantities, Connections, Conversions, _wiring, Given) = (
            components,
            quantities,
            connections,
            conversions,
            wiring,
            given
        );
        Operations = [.. operations.OrderBy(operation => operation.Year)];
        _writers = new Operation?[given.Length];
        foreach (Operation operation in operations)
        {
            foreach (int slot in operation.Writes)
            {
                _writers[slot] = _writers[slot] is null
                    ? operation
                    : throw Fault(slot, "is written twice. Write it in one phase and one period only");
            }
        }

        foreach (Operation operation in operations)
        {
            foreach (int slot in operation.Reads)
            {
                _ = HasValue(slot)
                    ? 0
                    : throw Fault(
                        slot,
                        $"is read{(operation is ModuleCall call ? $" by '{call.Component.Name}'" : "")}, but never written. Check the module's settings"
                    );
            }
        }
    }

    /// <summary>In the order of the config.</summary>
    public IReadOnlyList<Component> Components { get; }

    public IReadOnlyList<Quantity> Quantities { get; }

    /// <summary>The inputs that are read, with their sources.</summary>
    public IReadOnlyList<Connection> Connections { get; }

    public UnitConversions Conversions { get; }

    public IReadOnlyList<ScenarioPath> Scenario { get; init; } = [];

    public IReadOnlyList<RangeCheck> Checks => field ??= RangeCheck.All(this);

    /// <summary>The operations that test the modules' warnings.</summary>
    internal Operation[] WarningTests =>
        field ??= [
            .. Checks
                .Where(check => check.Variable is Warning)
                .SelectMany(check => check.Slots)
                .Select(slot => WriterOf(slot)!)
                .Distinct(),
        ];

    /// <summary>The slots before a run: parameters and prescribed inputs, and NaN for all that is computed.</summary>
    internal double[] Given { get; }

    /// <summary>By year, and within a year in the order of the config.</summary>
    internal Operation[] Operations { get; }

    private HashSet<string> SharedShortNames =>
        field ??= [
            .. Quantities.CountBy(quantity => quantity.Name).Where(name => name.Value > 1).Select(name => name.Key),
        ];

    /// <exception cref="InputException">The config does not describe a model that can run.</exception>
    public static Model Build(ConfigNode config, ModuleCatalog catalog)
    {
        try
        {
            return new ModelBuilder(config.Bind<ConfigKeys>(), catalog).Build();
        }
        catch (WiringException fault)
        {
            throw fault.Explain(config, catalog);
        }
    }

    /// <summary>Null where the config describes no model.</summary>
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

    public Component? ComponentNamed(string name) => Components.FirstOrDefault(component => component.Name == name);

    /// <summary>Whether any module takes a quantity.</summary>
    public bool IsRead(Quantity quantity) => Connections.Any(connection => connection.Source == quantity);

    /// <summary>The quantity called <c>name</c> or <c>module.name</c>; null if there is none.</summary>
    public Quantity? Find(string name, ConfigNode errorLocation) => _wiring.Find(name, errorLocation);

    /// <summary>The quantity that results show under a name, or else the only one that answers to it; null if there is neither.</summary>
    public Quantity? ShownAs(string name)
    {
        Quantity[] answering = [.. Quantities.Where(quantity => quantity.AnswersTo(name))];
        return answering.Length == 1 ? answering[0] : Array.Find(answering, quantity => LabelOf(quantity) == name);
    }

    /// <summary>The quantity that a config value names.</summary>
    public Quantity Require(ConfigNode name) => _wiring.Require(name.Text, name);

    /// <summary>The periods in which a quantity has a value.</summary>
    public IEnumerable<int> PeriodsOf(Quantity quantity) =>
        Enumerable
            .Range(0, quantity.Kind == QuantityKind.Scalar ? 1 : quantity.Clock.Periods)
            .Where(period =>
                HasValue(quantity.Slot(period)) && (quantity.Prescribed?.Covers(quantity.Clock.Year(period)) ?? true)
            );

    /// <summary>The slots of all values of some quantities.</summary>
    public IEnumerable<int> SlotsOf(params IEnumerable<Quantity> quantities) =>
        quantities.SelectMany(quantity => PeriodsOf(quantity).Select(quantity.Slot));

    /// <summary>The name under which results show a quantity: its full name where another shares the short one.</summary>
    public string LabelOf(Quantity quantity) =>
        SharedShortNames.Contains(quantity.Name) ? quantity.FullName : quantity.Name;

    /// <summary>The slots that some others are computed from, at any remove, and those themselves.</summary>
    public HashSet<int> SourcesOf(IEnumerable<int> slots)
    {
        HashSet<int> sources = [];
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

    /// <summary>The module and variable that a slot belongs to, and its year where it has one.</summary>
    internal (Component Owner, Variable Variable, int? Year)? Identify(int slot)
    {
        var owners =
            from component in Components
            from variable in component.Declarations.OfType<Variable>()
            where
                slot >= variable.Slot
                && slot < variable.Slot + Math.Max(variable.Width, variable.Stride * component.Clock.Periods)
            orderby variable is Input
            select ((Component, Variable, int?)?)
                (
                    component,
                    variable,
                    variable.Stride == 0 ? null : component.Clock.Year((slot - variable.Slot) / variable.Stride)
                );
        return owners.FirstOrDefault();
    }

    private bool HasValue(int slot) => _writers[slot] is not null || !double.IsNaN(Given[slot]);

    private InputException Fault(int slot, string problem)
    {
        var (owner, variable, year) = Identify(slot)!.Value;
        return owner.Choice.Use.Error($"'{variable.Name}'{(year is null ? "" : $" of {year}")} in {owner} {problem}.");
    }
}
