namespace CouplingEngine.Studies.Decide;

/// <summary>The influence diagram as a picture.</summary>
internal static class DiagramChart
{
    // No node's id, since those all have a prefix.
    private const string Total = "total",
        RuledOut = "ruled out";

    public static Chart Of(NodeGraph network)
    {
        Node[] decisions = [.. network.OfKind(NodeKind.Decision)],
            limited = [.. network.RuledOut.SelectMany(rule => rule.Inputs).Distinct()];
        List<DiagramNode> nodes = [.. network.Nodes.Select(ShapeOf)];
        List<DiagramArrow> arrows =
        [
            .. network.Nodes.SelectMany(node =>
                node.Parents.Select(parent => new DiagramArrow(
                    IdOf(parent),
                    IdOf(node),
                    Dashed: node.Kind == NodeKind.Decision
                ))
            ),
            .. decisions.Zip(decisions.Skip(1), (earlier, later) =>
                new DiagramArrow(IdOf(earlier), IdOf(later), Dashed: true)
            ),
        ];
        if (network.Losses.Length > 1)
        {
            nodes.Add(new DiagramNode(Total, "sum", NodeShape.Diamond));
            arrows.AddRange(network.Losses.Select(loss => new DiagramArrow(IdOf(loss), Total)));
        }

        if (limited.Length > 0)
        {
            nodes.Add(new DiagramNode(RuledOut, RuledOut, NodeShape.Plain));
            arrows.AddRange(limited.Select(node => new DiagramArrow(IdOf(node), RuledOut)));
        }

        return new Chart("Influence diagram")
        {
            Caption =
                "Boxes are decisions, ovals chance and diamonds values. A dashed arrow shows what is known when deciding.",
            Diagram = new Diagram(nodes, [.. arrows.Distinct()]),
        };
    }

    private static string IdOf(Node node) => $"node {node.Name}";

    private static DiagramNode ShapeOf(Node node) =>
        node.Kind switch
        {
            NodeKind.Decision => new(IdOf(node), node.Name, NodeShape.Box, $"{node.Variable!.StateCount} options"),
            NodeKind.Chance => new(IdOf(node), node.Name, NodeShape.Ellipse, $"{node.Variable!.StateCount} states"),
            NodeKind.Run => new(IdOf(node), node.Name, NodeShape.Rounded, "runs of the model"),
            _ => new(IdOf(node), node.Name, NodeShape.Diamond),
        };
}
