namespace CouplingEngine.Studies.Decide;

/// <summary>A function of some nodes. A comparison gives 1 or 0.</summary>
/// <param name="Compute">Takes the <see cref="Node.Reading"/> or the value of each input.</param>
internal sealed record Formula(ConfigNode Written, Node[] Inputs, Func<double[], double> Compute)
{
    public static Formula Constant(ConfigNode written, double value) => new(written, [], _ => value);

    /// <summary>1 where each of some nodes is in the state, or one of the states, that an object gives for it.</summary>
    public static Formula Matching(ConfigNode pattern, NodeGraph network)
    {
        Node[] nodes =
        [
            .. pattern.Members.Select(member =>
                network.Require(member.Key, member.Value, NodeKind.Decision, NodeKind.Chance)
            ),
        ];
        double[][] readings =
        [
            .. nodes.Zip(pattern.Members, (node, member) =>
                (member.Value.IsList ? member.Value.Items : [member.Value])
                    .Select(node.Require)
                    .Select(node.Reading)
                    .ToArray()
            ),
        ];
        return new Formula(pattern, nodes, inputs =>
            inputs.Index().All(input => readings[input.Index].Contains(input.Item)) ? 1 : 0
        );
    }
}
