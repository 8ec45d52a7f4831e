using System.ComponentModel.DataAnnotations;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.External;

/// <summary>An external program's reply to <c>describe</c>.</summary>
internal sealed class ModuleDescription
{
    [Range(1, 1000)]
    public int? Step { get; init; }

    public ValueDescription[] Parameters { get; init; } = [];

    public ValueDescription[] Lists { get; init; } = [];

    public ValueDescription[] Series { get; init; } = [];

    public PortDescription[] Inputs { get; init; } = [];

    public PortDescription[] Outputs { get; init; } = [];

    /// <summary>New declarations, since each instance of a module needs its own.</summary>
    public Declaration[] Declare() =>
        [
            .. Parameters.Select(value => new Parameter(value.Name, value.Unit, value.Description)
            {
                Default = value.Default?.Number,
                Min = value.Min,
                Max = value.Max,
            }),
            .. Lists.Select(value => new ParameterList(value.Name, value.Unit, value.Description)
            {
                Default = value.Default?.Bind<double[]>(),
                Min = value.Min,
                Max = value.Max,
            }),
            .. Series.Select(value => new Series(value.Name, value.Unit, value.Description)
            {
                Default = value.Default?.Number,
                Min = value.Min,
                Max = value.Max,
            }),
            .. Inputs.Select(port => new Input(port.Name, port.Unit, port.Kind, port.Description)
            {
                Default = port.Default,
                Reach = port.Reach.Aggregate((Reach)0, (all, one) => all | one),
            }),
            .. Outputs.Select(port => new Output(port.Name, port.Unit, port.Kind, port.Description)),
        ];
}

internal abstract class DeclarationDescription
{
    public required string Name { get; init; }

    public required string Unit { get; init; }

    public string Description { get; init; } = "";
}

internal sealed class ValueDescription : DeclarationDescription
{
    public ConfigNode? Default { get; init; }

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;
}

internal sealed class PortDescription : DeclarationDescription
{
    public required QuantityKind Kind { get; init; }

    public double? Default { get; init; }

    public Reach[] Reach { get; init; } = [Contracts.Reach.Previous, Contracts.Reach.Current];
}
