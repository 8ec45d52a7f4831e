using System.Globalization;
using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>A node as the config states it. <see cref="NodeGraph"/> links it to the others.</summary>
internal sealed class Node
{
    private const int MostStates = 10_000;

    public Node(string name, ConfigNode written)
    {
        (Name, Written, Keys) = (name, written, written.Bind<NodeKeys>());
        Keys.CheckKeys(name, written);
        if ((Keys.Options ?? Keys.States) is { } states)
        {
            string[] names = Array.ConvertAll(states, NameOf);
            Variable =
                names.Length is > 0 and <= MostStates && names.Distinct().Count() == names.Length
                    ? new DiscreteVariable(name, names)
                    : throw written.Error(
                        $"'{name}' needs from 1 to {MostStates:N0} {(Kind == NodeKind.Decision ? "options" : "states")}, all different."
                    );
            Numbers = states.All(state => state.IsNumber) ? Array.ConvertAll(states, state => state.Number) : null;
        }
    }

    public string Name { get; }

    public ConfigNode Written { get; }

    public NodeKeys Keys { get; }

    public NodeKind Kind => Keys.Kind;

    /// <summary>Null unless it is a decision or a chance node.</summary>
    public DiscreteVariable? Variable { get; }

    /// <summary>The states, if all are numbers.</summary>
    public double[]? Numbers { get; }

    public bool HasNamedStates => Variable is not null && Numbers is null;

    /// <summary>The sources of its arcs.</summary>
    public Node[] Parents { get; set; } = [];

    /// <summary>The probabilities of a chance node, or the values of a value node that is not from a run.</summary>
    public NodeTable? Table { get; set; }

    /// <summary>What a run node sets, by path.</summary>
    public Dictionary<string, Formula> Settings { get; set; } = [];

    /// <summary>What a formula reads in a state: its number, or for a name its position.</summary>
    public double Reading(int state) => Numbers?[state] ?? state;

    /// <summary>The position of a state, however its number is spelled; -1 if there is none.</summary>
    public int Find(string state) =>
        Numbers is not null && double.TryParse(state, CultureInfo.InvariantCulture, out double number)
            ? Array.IndexOf(Numbers, number)
            : Array.IndexOf((string[])Variable!.States, state);

    public int Require(string state, ConfigNode errorLocation) =>
        Find(state) is >= 0 and var found
            ? found
            : throw errorLocation.Error(
                $"'{Name}' has no {(Kind == NodeKind.Decision ? "option" : "state")} '{state}'. {Suggestion.For(state, Variable!.States)}"
            );

    public int Require(ConfigNode state) => Require(NameOf(state), state);

    public static string NameOf(ConfigNode state) =>
        state.IsNumber ? state.Number.ToString(CultureInfo.InvariantCulture) : state.Text;
}
