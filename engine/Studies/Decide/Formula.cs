namespace CouplingEngine.Studies.Decide;

/// <summary>A function of some nodes. A comparison gives 1 or 0.</summary>
/// <param name="Config">The formula as the config writes it.</param>
/// <param name="Compute">Takes for each input its value, or the <see cref="Node.ValueOfState"/> of its state.</param>
internal sealed record Formula(ConfigNode Config, Node[] Inputs, Func<double[], double> Compute)
{
    public static Formula Constant(ConfigNode config, double value) => new(config, Inputs: [], _ => value);

    /// <summary>A formula that is 1 where the states of the nodes match a pattern, and otherwise 0.</summary>
    /// <param name="pattern">For each node a state or a list of them, as in { "first": ["wait", "slow"] }.</param>
    public static Formula Matching(ConfigNode pattern, NodeGraph graph)
    {
        List<Node> nodes = [];
        foreach (var (name, states) in pattern.Members)
        {
            nodes.Add(graph.Require(name, errorLocation: states, NodeKind.Decision, NodeKind.Chance));
        }

        double[][] matchingValues = [.. nodes.Zip(pattern.Members, (node, member) => ValuesOf(node, member.Value))];
        return new Formula(pattern, [.. nodes], inputs => AllMatch(inputs, matchingValues) ? 1 : 0);
    }

    private static double[] ValuesOf(Node node, ConfigNode stateOrList)
    {
        IReadOnlyList<ConfigNode> states = stateOrList.IsList ? stateOrList.Items : [stateOrList];
        return [.. states.Select(state => node.ValueOfState(node.RequireState(state)))];
    }

    private static bool AllMatch(double[] inputs, double[][] matchingValues) =>
        inputs.Index().All(input => matchingValues[input.Index].Contains(input.Item));
}
