using System.Globalization;
using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// A node as the config states it. <see cref="NodeGraph"/> links it to the others. The options of a decision are its
/// states.
/// </summary>
internal sealed class Node
{
    private const int MaxStates = 10_000;

    /// <summary>The states, if all are numbers.</summary>
    private readonly double[]? _numericStates;

    public Node(string name, ConfigNode config)
    {
        Name = name;
        Config = config;
        Keys = config.Bind<NodeKeys>();
        Keys.CheckKeys(name, config);

        ConfigNode[]? states = Keys.Options ?? Keys.States;
        if (states is null)
        {
            return;
        }

        Variable = CreateVariable(states);
        if (states.All(state => state.IsNumber))
        {
            _numericStates = Array.ConvertAll(states, state => state.Number);
        }
    }

    public string Name { get; }

    public ConfigNode Config { get; }

    public NodeKeys Keys { get; }

    public NodeKind Kind => Keys.Kind;

    /// <summary>Null unless it is a decision or a chance node.</summary>
    public DiscreteVariable? Variable { get; }

    public bool HasNamedStates => Variable is not null && _numericStates is null;

    /// <summary>The nodes that it depends on directly.</summary>
    public Node[] Parents { get; set; } = [];

    /// <summary>The probabilities of a chance node, or the values of a value node that is not from a run.</summary>
    public NodeTable? Table { get; set; }

    /// <summary>What a run node sets, by path.</summary>
    public Dictionary<string, Formula> Settings { get; } = [];

    private string WordForState => Kind == NodeKind.Decision ? "option" : "state";

    public static string NameOfState(ConfigNode state) =>
        state.IsNumber ? state.Number.ToString(CultureInfo.InvariantCulture) : state.Text;

    /// <summary>What a formula reads in a state: its number, or for a name its index.</summary>
    public double ValueOfState(int state) => _numericStates?[state] ?? state;

    /// <summary>The index of a state, however its number is spelled; -1 if there is none.</summary>
    public int IndexOfState(string state)
    {
        if (_numericStates is not null && double.TryParse(state, CultureInfo.InvariantCulture, out double number))
        {
            return Array.IndexOf(_numericStates, number);
        }

        return Array.IndexOf((string[])Variable!.States, state);
    }

    /// <summary>The index of a state. It is an error if there is none.</summary>
    public int RequireState(string state, ConfigNode errorLocation)
    {
        int index = IndexOfState(state);
        if (index < 0)
        {
            string suggestion = Suggestion.For(state, Variable!.States);
            throw errorLocation.Error($"'{Name}' has no {WordForState} '{state}'. {suggestion}");
        }

        return index;
    }

    /// <inheritdoc cref="RequireState(string, ConfigNode)"/>
    public int RequireState(ConfigNode state) => RequireState(NameOfState(state), errorLocation: state);

    private DiscreteVariable CreateVariable(ConfigNode[] states)
    {
        string[] names = Array.ConvertAll(states, NameOfState);
        if (names.Length is 0 or > MaxStates || names.Distinct().Count() != names.Length)
        {
            throw Config.Error($"'{Name}' needs from 1 to {MaxStates:N0} {WordForState}s, all different.");
        }

        return new DiscreteVariable(Name, names);
    }
}
