using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>Checks a config's modules and inputs, and joins them into a <see cref="Model"/>.</summary>
internal sealed class ModelBuilder
{
    private readonly SlotAllocator _storage = new();
    private readonly List<Operation> _operations = [];
    private readonly List<Connection> _connections = [];
    private readonly Component[] _components;
    private readonly Quantity[] _quantities;
    private readonly UnitConversions _conversions;
    private readonly Wiring _wiring;
    private readonly ScenarioPath[] _scenario;

    public ModelBuilder(ConfigKeys config, ModuleCatalog catalog)
    {
        if (config.Modules.Count == 0)
        {
            throw config.Error(
                "modules",
                """there are no modules. Add some, as in "modules": { "climate": { "use": "..." } }; 'couple modules' lists them."""
            );
        }

        ModuleChoice[] choices =
        [
            .. config.Modules.Select(module => new ModuleChoice(module.Key, module.Value, catalog)),
        ];
        _scenario = ScenarioPath.Of(config, choices);
        Array.ForEach(choices, choice => choice.Follow(_scenario));
        var timeline = new ModuleClocks(config, choices);
        _conversions = new UnitConversions(
            choices.Select(choice => choice.Preset?.Conversions).Prepend(config.Conversions).OfType<ConfigNode>()
        );
        _components =
        [
            .. choices.Select((choice, index) => new Component(index, choice, timeline.ClockOf(choice), _conversions)),
        ];
        Array.ForEach(_components, _storage.Place);
        _quantities =
        [
            .. _components.SelectMany(Outputs),
            .. config.Inputs.Select(input => Prescribe(input.Key, input.Value)),
        ];
        _wiring = new Wiring(_quantities, _conversions);
    }

    public Model Build()
    {
        foreach (Component component in _components)
        {
            List<Connection> connections = [.. _wiring.Connect(component)];
            connections.ForEach(_storage.Place);
            var tracer = new DependencyTracer(component, _storage);
            _operations.AddRange(tracer.Trace());
            component.ParametersRead = tracer.ParametersRead;
            foreach (
                Connection connection in connections.Where(connection =>
                    tracer.InputsRead.ContainsKey(connection.Input)
                )
            )
            {
                Supply(connection, tracer.InputsRead[connection.Input]);
            }
        }

        foreach (
            Quantity unread in _quantities.Where(quantity =>
                quantity.Prescribed is not null && _connections.All(connection => connection.Source != quantity)
            )
        )
        {
            var wanted = _components
                .SelectMany(component => component.Declarations.OfType<Input>())
                .Select(input => input.Name);
            Component? taker = _components.FirstOrDefault(component => component.Configurable(unread.Name) is Series);
            string remedy = taker is null
                ? $"Remove or rename it. {Suggestion.For(unread.Name, wanted)}"
                : $"'{taker.Name}' takes it as a series and not as an input, so move it to {taker.Choice.PathOf(unread.Name)}.";
            throw new WiringException(
                unread.Prescribed!.NodeOf(""),
                $"no module reads '{unread.Name}'.",
                remedy,
                _components
            );
        }

        return new Model(_components, _quantities, _connections, _conversions, _wiring, _storage.ToArray(), _operations)
        {
            Scenario = _scenario,
        };
    }

    private static IEnumerable<Quantity> Outputs(Component component)
    {
        foreach (Port port in component.Declarations.OfType<Port>())
        {
            UnitConversions.Parse(port.Unit, component.Choice.Use, $"{component} declares '{port.Name}' wrongly: ");
            if (port is Output output and not State)
            {
                yield return new Quantity(component, output);
            }
        }
    }

    private Quantity Prescribe(string name, PrescribedInput input)
    {
        UnitConversions.Parse(input.Unit, input.NodeOf("unit"));
        int first = _components.Min(component => component.Clock.Start),
            last = _components.Max(component => component.Clock.End + component.Clock.Step - 1);
        var years = new Clock(first, 1, last - first + 1);
        return new Quantity(
            name,
            input,
            years,
            _storage.Allocate(Enumerable.Range(first, years.Periods).Select(input.ValueIn))
        );
    }

    private void Supply(Connection connection, SortedSet<int> periods)
    {
        var (reader, input, source, factor) = connection;
        if (source is null && input.Default is null)
        {
            throw _wiring.Unconnected(reader, input);
        }

        _connections.Add(connection);
        if (source is null || connection.IsDirect)
        {
            return;
        }

        foreach (int period in input.Kind == QuantityKind.Scalar ? [0] : periods)
        {
            int year = reader.Clock.Year(period);
            CheckCoverage(connection, year);
            var terms = input.Kind switch
            {
                QuantityKind.Scalar => [(0, 1)],
                QuantityKind.Flow => Resampling.Flow(source.Clock, year, reader.Clock.Step),
                _ => Resampling.Stock(source.Clock, year),
            };
            _operations.Add(
                new Transfer(
                    year,
                    [.. terms.Select(term => source.Slot(term.Period))],
                    [.. terms.Select(term => term.Weight * factor)],
                    input.Slot + period * input.Stride,
                    input.Kind == QuantityKind.Field
                )
            );
        }
    }

    private static void CheckCoverage(Connection connection, int year)
    {
        var (reader, input, source, _) = connection;
        int last = input.Kind == QuantityKind.Flow ? year + reader.Clock.Step - 1 : year;
        if (source!.Prescribed is { } prescribed)
        {
            if (!prescribed.Covers(year) || !prescribed.Covers(last))
            {
                throw prescribed.Error(
                    "values",
                    $"'{source.Name}' has values from {prescribed.Values.Years[0]} to {prescribed.Values.Years[^1]}, but '{reader.Name}' needs "
                        + $"{(prescribed.Covers(year) ? last : year)}. Add that year, change \"time\", or set \"extrapolate\": \"hold\"."
                );
            }
        }
        else if (
            input.Kind != QuantityKind.Scalar
            && (year < source.Clock.Start || year >= source.Clock.End + Math.Max(source.Clock.Step, reader.Clock.Step))
        )
        {
            string key = year < source.Clock.Start ? "start" : "end";
            throw reader
                .Choice.PlaceOf(key)
                .Error(
                    $"'{reader.Name}' needs '{input.Name}' in {year}, but '{source.Owner!.Name}' runs from {source.Clock.Start} to "
                        + $"{source.Clock.End}. Set modules.{reader.Name}.{key} or modules.{source.Owner.Name}.{key} so that they agree."
                );
        }
    }
}
