namespace CouplingEngine.Core.Results;

/// <summary>
/// The outline of a node. In an influence diagram, a decision is a box, a chance an ellipse and a value a diamond.
/// </summary>
public enum NodeShape
{
    Rounded,
    Box,
    Ellipse,
    Diamond,

    /// <summary>Text alone, as for the leaf of a tree.</summary>
    Plain,
}

/// <summary>
/// Nodes and arrows. The report lays them out from left to right, in the order of the nodes where arrows form a cycle.
/// </summary>
public sealed record Diagram(List<DiagramNode> Nodes, List<DiagramArrow> Arrows);

/// <summary>One node of a diagram.</summary>
/// <param name="Detail">A second, smaller line.</param>
public sealed record DiagramNode(string Id, string Label, NodeShape Shape = NodeShape.Rounded, string Detail = "");

/// <summary>An arrow between two nodes, which it names by their ids.</summary>
/// <param name="Label">May have several lines.</param>
public sealed record DiagramArrow(string From, string To, string Label = "", bool Dashed = false);
