using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Checks a config's modules and inputs, and joins them into a <see cref="Model"/>.</summary>
internal sealed class ModelBuilder
{
    private readonly SlotAllocator _allocator = new();
    private readonly List<Operation> _operations = [];
    private readonly List<Connection> _connections = [];
    private readonly Component[] _components;
    private readonly Quantity[] _quantities;
    private readonly UnitConversions _conversions;
    private readonly Wiring _wiring;
    private readonly ScenarioPath[] _scenario;
    private readonly int _seed;
    private readonly int _noiseDraw;

    public ModelBuilder(ConfigKeys config, ModuleCatalog catalog)
    {
        _seed = config.Seed;
        _noiseDraw = config.NoiseDraw;

        ModuleChoice[] choices = ReadModuleChoices(config, catalog);
        _scenario = ScenarioPath.Collect(config, choices);
        foreach (ModuleChoice choice in choices)
        {
            choice.ApplyScenario(_scenario);
        }

        var clocks = new ModuleClocks(config, choices);
        _conversions = ReadConversions(config, choices);
        _components = CreateComponents(choices, clocks);
        _quantities = CreateQuantities(config);
        _wiring = new Wiring(_quantities, _conversions);
    }

    public Model Build()
    {
        foreach (Component component in _components)
        {
            ConnectAndTrace(component);
        }

        CheckThatPrescribedInputsAreRead();

        double[] given = _allocator.ToArray();
        foreach (RandomSlot random in RandomSlot.All(_components, _seed))
        {
            given[random.Slot] = random.ValueIn(_noiseDraw);
        }

        return new Model(_components, _quantities, _connections, _conversions, _wiring, given, _operations)
        {
            Scenario = _scenario,
        };
    }

    private static ModuleChoice[] ReadModuleChoices(ConfigKeys config, ModuleCatalog catalog)
    {
        if (config.Modules.Count == 0)
        {
            throw config.Error(
                "modules",
                """there are no modules. Add some, as in "modules": { "climate": { "use": "..." } }; """
                    + "'couple modules' lists them."
            );
        }

        return [.. config.Modules.Select(module => new ModuleChoice(module.Key, module.Value, catalog))];
    }

    /// <summary>The config's conversions come first, so that they hold where a preset disagrees.</summary>
    private static UnitConversions ReadConversions(ConfigKeys config, ModuleChoice[] choices)
    {
        IEnumerable<ConfigNode?> ofPresets = choices.Select(choice => choice.Preset?.Conversions);
        return new UnitConversions(ofPresets.Prepend(config.Conversions).OfType<ConfigNode>());
    }

    private Component[] CreateComponents(ModuleChoice[] choices, ModuleClocks clocks)
    {
        var components = new Component[choices.Length];
        for (int index = 0; index < choices.Length; index++)
        {
            Clock clock = clocks.ClockOf(choices[index]);
            components[index] = new Component(index, choices[index], clock, _conversions);
        }

        foreach (Component component in components)
        {
            CheckStreamNames(component);
            _allocator.PlaceVariables(component);
        }

        return components;
    }

    private static void CheckStreamNames(Component component)
    {
        HashSet<string> names = [];
        foreach (RandomStream stream in component.Declarations.OfType<RandomStream>())
        {
            if (!names.Add(stream.Name))
            {
                throw component.Choice.Use.Error(
                    $"{component} has two random streams called '{stream.Name}', "
                        + "which would give the same numbers. Rename one of them."
                );
            }
        }
    }

    /// <summary>The modules' outputs, then the prescribed inputs.</summary>
    private Quantity[] CreateQuantities(ConfigKeys config)
    {
        List<Quantity> quantities = [];
        foreach (Component component in _components)
        {
            foreach (Port port in component.Declarations.OfType<Port>())
            {
                CheckUnit(component, port);
                if (port is Output output and not State)
                {
                    quantities.Add(new Quantity(component, output));
                }
            }
        }

        foreach (var (name, input) in config.Inputs)
        {
            quantities.Add(CreatePrescribedQuantity(name, input));
        }

        return [.. quantities];
    }

    private static void CheckUnit(Component component, Port port) =>
        UnitConversions.Parse(port.Unit, component.Choice.Use, $"{component} declares '{port.Name}' wrongly: ");

    /// <summary>A prescribed input gets a value for every year that a period of any module covers.</summary>
    private Quantity CreatePrescribedQuantity(string name, PrescribedInput input)
    {
        UnitConversions.Parse(input.Unit, input.NodeOf("unit"));

        int firstYear = _components.Min(component => component.Clock.Start);
        int lastYear = _components.Max(component => component.Clock.End + component.Clock.Step - 1);
        var yearly = new Clock(firstYear, step: 1, periods: lastYear - firstYear + 1);
        int firstSlot = _allocator.Allocate(yearly.Periods, yearly.YearsOfPeriods().Select(input.ValueIn));
        return new Quantity(name, input, yearly, firstSlot);
    }

    private void ConnectAndTrace(Component component)
    {
        List<Connection> connections = _wiring.ConnectInputs(component);
        connections.ForEach(_allocator.PlaceInput);

        var tracer = new DependencyTracer(component, _allocator);
        _operations.AddRange(tracer.Trace());
        component.ParametersRead = tracer.ParametersRead;

        foreach (Connection connection in connections)
        {
            if (tracer.InputsRead.TryGetValue(connection.Input, out SortedSet<int>? periodsRead))
            {
                SupplyInput(connection, periodsRead);
            }
        }
    }

    /// <summary>Makes sure that an input has a value in each period in which it is read.</summary>
    private void SupplyInput(Connection connection, SortedSet<int> periodsRead)
    {
        Input input = connection.Input;
        if (connection.Source is null && input.Default is null)
        {
            throw _wiring.UnconnectedError(connection.Reader, input);
        }

        _connections.Add(connection);
        if (connection.Source is null || connection.IsDirect)
        {
            return;
        }

        var transfers = new TransferBuilder(connection.Reader, input, connection.Source, connection.Factor);
        SortedSet<int> periods = input.Kind == QuantityKind.Scalar ? [0] : periodsRead;
        foreach (int period in periods)
        {
            _operations.Add(transfers.Build(period));
        }
    }

    private void CheckThatPrescribedInputsAreRead()
    {
        Quantity? unread = Array.Find(_quantities, quantity => quantity.Prescribed is not null && !IsRead(quantity));
        if (unread is null)
        {
            return;
        }

        string problem = $"no module reads '{unread.Name}'.";
        string remedy = RemedyForUnreadInput(unread.Name);
        throw new WiringException(unread.Prescribed!.NodeOf(""), problem, remedy, _components);
    }

    private bool IsRead(Quantity quantity) => _connections.Exists(connection => connection.Source == quantity);

    private string RemedyForUnreadInput(string name)
    {
        Component? seriesOwner = Array.Find(_components, component => component.FindConfigurable(name) is Series);
        if (seriesOwner is not null)
        {
            string path = seriesOwner.Choice.PathOf(name);
            return $"'{seriesOwner.Name}' takes it as a series and not as an input, so move it to {path}.";
        }

        IEnumerable<Input> inputs = _components.SelectMany(component => component.Declarations.OfType<Input>());
        string suggestion = Suggestion.For(name, inputs.Select(input => input.Name));
        return $"Remove or rename it. {suggestion}";
    }
}
