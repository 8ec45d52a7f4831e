using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Checks a config's modules and inputs, and joins them into a <see cref="Model"/>.</summary>
internal sealed class ModelBuilder
{
    private readonly SlotAllocator _allocator = new();
    private readonly List<Operation> _operations = [];
    private readonly List<Connection> _connections = [];
    private readonly List<Component> _components = [];

    /// <summary>Each comes after those that it reads.</summary>
    private readonly List<Component> _formulas = [];

    /// <summary>The connections to formulas, each with the periods in which it is read.</summary>
    private readonly List<(Connection Connection, IEnumerable<int> Periods)> _readsOfFormulas = [];

    private readonly List<string> _moduleNames;
    private readonly QuantityIndex _quantities;
    private readonly ModelDimensions _dimensions;
    private readonly Totals _totals;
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
        FormulaEntry[] formulas = ReadFormulas(config);
        _moduleNames = [.. config.Modules.Keys];
        _scenario = ScenarioPath.Collect(config, choices);
        foreach (ModuleChoice choice in choices)
        {
            choice.ApplyScenario(_scenario);
        }

        var clocks = new ModuleClocks(config, choices);
        _conversions = ReadConversions(config, choices);
        _dimensions = new ModelDimensions(config, choices);
        _totals = new Totals(_dimensions, _allocator);
        _components.AddRange([.. choices.Select(choice => CreateComponent(choice, clocks.ClockOf(choice)))]);
        _components.ForEach(PlaceVariables);
        YearRange years = clocks.YearsOfRun(formulas);

        List<Quantity> quantities =
        [
            .. _components.SelectMany(CreateOutputs),
            .. config.Inputs.SelectMany(new PrescribedQuantities(_dimensions, _allocator, years).Create),
        ];
        var run = (years, Step: choices.Length == 0 ? config.Time.Step ?? 1 : 1);
        _quantities = new FormulaBuilder(formulas, quantities, _conversions, _dimensions, run, AddFormula).BuildAll();
        _components.Sort((left, right) => left.Index - right.Index);
        _wiring = new Wiring(_quantities, _conversions, _dimensions);
    }

    public Model Build()
    {
        foreach (Component module in _components.Except(_formulas))
        {
            ConnectAndTrace(module);
        }

        ConnectAndTraceFormulas();
        PrescribedQuantities.CheckThatAllAreRead(_quantities, _components, _connections);
        _operations.AddRange(_totals.BuildSums(_operations));

        double[] given = _allocator.ToArray();
        foreach (RandomSlot random in RandomSlot.All(_components, _seed))
        {
            given[random.Slot] = random.ValueIn(_noiseDraw);
        }

        return new Model(
            [.. _components],
            _quantities,
            _connections,
            _conversions,
            given,
            _operations,
            _totals.Variables
        )
        {
            Dimensions = _dimensions,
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

        var modules = config.Modules.Where(module => !FormulaEntry.IsFormula(module.Value));
        return [.. modules.Select(module => new ModuleChoice(module.Key, module.Value, catalog))];
    }

    private static FormulaEntry[] ReadFormulas(ConfigKeys config)
    {
        var formulas = config.Modules.Where(module => FormulaEntry.IsFormula(module.Value));
        return [.. formulas.Select(formula => new FormulaEntry(formula.Key, formula.Value))];
    }

    /// <summary>The config's conversions come first, so that they hold where a preset disagrees.</summary>
    private static UnitConversions ReadConversions(ConfigKeys config, ModuleChoice[] choices)
    {
        IEnumerable<ConfigNode?> ofPresets = choices.Select(choice => choice.Preset?.Conversions);
        return new UnitConversions(ofPresets.Prepend(config.Conversions).OfType<ConfigNode>());
    }

    private Component CreateComponent(ModuleChoice choice, Clock clock) =>
        new(_moduleNames.IndexOf(choice.Name), choice, clock, _conversions, _dimensions);

    private void PlaceVariables(Component component)
    {
        CheckStreamNames(component);
        _allocator.PlaceVariables(component);
    }

    private List<Quantity> AddFormula(ModuleChoice choice, Clock clock)
    {
        Component component = CreateComponent(choice, clock);
        _components.Add(component);
        _formulas.Add(component);
        PlaceVariables(component);
        return CreateOutputs(component);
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

    /// <summary>A module's outputs. The totals of one that adds up come before its elements.</summary>
    private List<Quantity> CreateOutputs(Component component)
    {
        List<Quantity> quantities = [];
        foreach (var ports in component.Declarations.OfType<Port>().GroupBy(port => port.Family?.Template ?? port))
        {
            CheckUnit(component, ports.First());
            if (ports.Key is not Output or State)
            {
                continue;
            }

            Quantity[] elements = [.. ports.Select(port => new Quantity(component, (Output)port))];
            if (ports.Key.Family is { AddsUp: true })
            {
                quantities.AddRange(_totals.Create(elements));
            }

            quantities.AddRange(elements);
        }

        return quantities;
    }

    private static void CheckUnit(Component component, Port port) =>
        UnitConversions.Parse(port.Unit, component.Choice.Use, $"{component} declares '{port.BaseName()}' wrongly: ");

    /// <summary>Only tracing shows in which periods a module writes, so formulas settle their years after it.</summary>
    private void ConnectAndTraceFormulas()
    {
        if (_formulas.Count == 0)
        {
            return;
        }

        var writtenSlots = SlotSet.WrittenBy(_operations, _allocator.Count);
        foreach (Component formula in _formulas)
        {
            formula.Formula!.KeepToWrittenYears(writtenSlots);
            ConnectAndTrace(formula);
        }

        foreach (var (connection, periods) in _readsOfFormulas)
        {
            TransferBuilder.CheckThatFormulaCovers(connection, periods);
        }
    }

    private void ConnectAndTrace(Component component)
    {
        List<Connection> connections = _wiring.ConnectInputs(component);
        connections.ForEach(_allocator.PlaceInput);

        var tracer = new DependencyTracer(component, _allocator);
        _operations.AddRange(tracer.Trace());
        component.ParametersRead = tracer.ParametersRead;

        IEnumerable<Connection> read = connections.Where(connection => tracer.InputsRead.ContainsKey(connection.Input));
        foreach (var elements in read.GroupBy(connection => connection.Input.Family?.Template ?? connection.Input))
        {
            Transfer[] transfers =
            [
                .. elements.SelectMany(element => SupplyInput(element, tracer.InputsRead[element.Input])),
            ];
            bool isGrouped = elements.Key is Input { Family: not null, Kind: not QuantityKind.Field };
            _operations.AddRange(isGrouped ? GroupByYear(transfers) : transfers);
        }
    }

    private static IEnumerable<Operation> GroupByYear(Transfer[] transfers) =>
        transfers.GroupBy(transfer => transfer.Year).Select(ofYear => new TransferGroup([.. ofYear]));

    /// <summary>Records a connection, and gives the transfers for the periods in which its input is read.</summary>
    private List<Transfer> SupplyInput(Connection connection, bool[] isReadInPeriod)
    {
        Input input = connection.Input;
        if (connection.Source is null && input.Default is null)
        {
            throw _wiring.UnconnectedError(connection.Reader, input);
        }

        _connections.Add(connection);
        IEnumerable<int> periodsRead = Enumerable
            .Range(0, isReadInPeriod.Length)
            .Where(period => isReadInPeriod[period]);
        if (connection.Source?.Owner?.Formula is not null)
        {
            _readsOfFormulas.Add((connection, periodsRead));
        }

        if (connection.Source is null || connection.IsDirect)
        {
            return [];
        }

        var transfers = new TransferBuilder(connection.Reader, input, connection.Source, connection.Factor);
        IEnumerable<int> periods = input.Kind == QuantityKind.Scalar ? [0] : periodsRead;
        return [.. periods.Select(transfers.Build)];
    }
}
