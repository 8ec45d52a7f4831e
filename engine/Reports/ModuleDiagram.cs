using CouplingEngine.Core.Dimensions;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Reports;

/// <summary>A model's modules and prescribed inputs, and what flows between them.</summary>
internal static class ModuleDiagram
{
    public static Diagram Draw(Model model)
    {
        List<Connection> connections = [.. model.Connections.Where(JoinsTwoNodes)];
        IEnumerable<Quantity> sources = connections.Select(connection => connection.Source!);
        IEnumerable<Quantity> prescribedInputs = sources.Where(source => source.Owner is null).DistinctBy(IdOf);
        var byPairOfNodes = connections.GroupBy(connection => $"{IdOf(connection.Source!)}\0{connection.Reader.Name}");

        return new Diagram(
            [.. prescribedInputs.Select(NodeOf), .. model.Components.Select(NodeOf)],
            [.. byPairOfNodes.Select(ArrowOf)]
        );
    }

    private static bool JoinsTwoNodes(Connection connection) =>
        connection.Source is not null && connection.Source.Owner != connection.Reader;

    /// <summary>The node from which a quantity comes: its module's, or its own if the config prescribes it.</summary>
    private static string IdOf(Quantity source) => source.Owner?.Name ?? source.FullBaseName;

    /// <summary>All elements of a quantity share one name, such as <c>capital[region]</c>.</summary>
    private static string NameOf(Quantity source) =>
        new IndexedName(source.BaseName, source.Element?.Dimension).ToString();

    private static DiagramNode NodeOf(Quantity input) =>
        new(IdOf(input), NameOf(input), NodeShape.Ellipse, $"prescribed, {input.Unit}");

    private static DiagramNode NodeOf(Component component)
    {
        ModuleChoice choice = component.Choice;
        string detail = choice.Preset is null ? choice.Entry.Name : $"{choice.Entry.Name} · {choice.Preset.Name}";
        detail = component.Formula is { } formula ? $"{detail}, {formula.Unit}" : detail;
        return new DiagramNode(component.Name, component.Name, NodeShape.Rounded, detail);
    }

    /// <summary>One arrow for all that passes between two nodes. That from a prescribed input needs no label.</summary>
    private static DiagramArrow ArrowOf(IEnumerable<Connection> connections)
    {
        Connection first = connections.First();
        var fromModules = connections
            .Select(connection => connection.Source!)
            .Where(source => source.Owner is not null);
        string label = string.Join('\n', fromModules.Select(NameOf).Distinct());
        return new DiagramArrow(IdOf(first.Source!), first.Reader.Name, label);
    }
}
