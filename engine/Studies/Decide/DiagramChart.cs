namespace CouplingEngine.Studies.Decide;

/// <summary>Draws the influence diagram.</summary>
internal static class DiagramChart
{
    // These cannot clash with the id of a node of the config, which has a prefix.
    private const string TotalId = "total";
    private const string RuledOutId = "ruled out";

    public static Chart Draw(NodeGraph graph)
    {
        List<DiagramNode> nodes = [.. graph.Nodes.Select(ShapeOf)];
        List<DiagramArrow> arrows = [.. graph.Nodes.SelectMany(ArrowsInto), .. ArrowsBetweenDecisions(graph)];
        if (graph.Losses.Length > 1)
        {
            nodes.Add(new DiagramNode(TotalId, "sum", NodeShape.Diamond));
            arrows.AddRange(graph.Losses.Select(loss => new DiagramArrow(IdOf(loss), TotalId)));
        }

        Node[] restricted = [.. graph.RuledOut.SelectMany(rule => rule.Inputs).Distinct()];
        if (restricted.Length > 0)
        {
            nodes.Add(new DiagramNode(RuledOutId, "ruled out", NodeShape.Plain));
            arrows.AddRange(restricted.Select(node => new DiagramArrow(IdOf(node), RuledOutId)));
        }

        return new Chart("Influence diagram")
        {
            Caption =
                "Boxes are decisions, ovals chance and diamonds values. "
                + "A dashed arrow shows what is known when deciding.",
            Diagram = new Diagram(nodes, [.. arrows.Distinct()]),
        };
    }

    private static IEnumerable<DiagramArrow> ArrowsInto(Node node)
    {
        bool isInformation = node.Kind == NodeKind.Decision;
        return node.Parents.Select(parent => new DiagramArrow(IdOf(parent), IdOf(node), Dashed: isInformation));
    }

    /// <summary>Each decision is known at the next.</summary>
    private static IEnumerable<DiagramArrow> ArrowsBetweenDecisions(NodeGraph graph)
    {
        string[] ids = [.. graph.OfKind(NodeKind.Decision).Select(IdOf)];
        return ids.Zip(ids.Skip(1), (earlier, later) => new DiagramArrow(earlier, later, Dashed: true));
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
