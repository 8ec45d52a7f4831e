using CouplingEngine.Core.Models;

namespace CouplingEngine.Reports;

/// <summary>A model's modules and prescribed inputs, and what flows between them.</summary>
internal static class ModuleDiagram
{
    public static Diagram Of(Model model)
    {
        List<Connection> flows =
        [
            .. model.Connections.Where(flow => flow.Source is { } source && source.Owner != flow.Reader),
        ];
        return new Diagram(
            [
                .. flows
                    .Select(flow => flow.Source!)
                    .Where(source => source.Owner is null)
                    .Distinct()
                    .Select(input => new DiagramNode(
                        IdOf(input),
                        input.Name,
                        NodeShape.Ellipse,
                        $"prescribed, {input.Unit}"
                    )),
                .. model.Components.Select(module => new DiagramNode(
                    module.Name,
                    module.Name,
                    NodeShape.Rounded,
                    module.Choice.Entry.Name + (module.Choice.Preset is { } preset ? $" · {preset.Name}" : "")
                )),
            ],
            [
                .. flows
                    .GroupBy(flow => $"{IdOf(flow.Source!)}\0{flow.Reader.Name}")
                    .Select(same => new DiagramArrow(
                        IdOf(same.First().Source!),
                        same.First().Reader.Name,
                        string.Join(
                            '\n',
                            same.Select(flow => flow.Source!)
                                .Where(source => source.Owner is not null)
                                .Select(source => source.Name)
                                .Distinct()
                        )
                    )),
            ]
        );
    }

    private static string IdOf(Quantity source) => source.Owner?.Name ?? source.FullName;
}
