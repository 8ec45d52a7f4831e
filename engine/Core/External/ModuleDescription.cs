using System.ComponentModel.DataAnnotations;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.External;

/// <summary>An external program's reply to <c>describe</c>.</summary>
internal sealed class ModuleDescription
{
    /// <summary>Years per period, if the program has a default.</summary>
    [Range(1, 1000)]
    public int? Step { get; init; }

    public ValueDescription[] Parameters { get; init; } = [];

    public ValueDescription[] Lists { get; init; } = [];

    public ValueDescription[] Series { get; init; } = [];

    public PortDescription[] Inputs { get; init; } = [];

    public PortDescription[] Outputs { get; init; } = [];

    public StreamDescription[] Streams { get; init; } = [];

    /// <summary>New declarations, since each instance of a module needs its own.</summary>
    public Declaration[] CreateDeclarations() =>
        [
            .. Parameters.Select(parameter => parameter.Index(parameter.ToParameter())),
            .. Lists.Select(list => list.Index(list.ToParameterList())),
            .. Series.Select(series => series.Index(series.ToSeries())),
            .. Inputs.Select(input => input.Index(input.ToInput())),
            .. Outputs.Select(output => output.Index(output.ToOutput())),
            .. Streams.Select(stream => new RandomStream(stream.Name, stream.Description)),
        ];
}

/// <summary>A random stream of an external module.</summary>
internal sealed class StreamDescription
{
    public required string Name { get; init; }

    public string Description { get; init; } = "";
}

/// <summary>The keys that every value and port of an external module has.</summary>
internal abstract class DeclarationDescription
{
    public required string Name { get; init; }

    public required string Unit { get; init; }

    public string Description { get; init; } = "";

    /// <summary>The dimension, if it has a value for each label of one.</summary>
    public string? By { get; init; }

    public bool AddsUp { get; init; }

    /// <summary>Makes a declaration the template of an indexed one, if this description has a dimension.</summary>
    public Declaration Index(Declaration declaration)
    {
        if (By is not null)
        {
            return new Indexed<Declaration>(new Dimension(By), declaration) { AddsUp = AddsUp }.Template;
        }

        if (AddsUp)
        {
            throw new InputException($"'{Name}' adds up, but has no dimension. Name one in 'by', or remove 'adds_up'.");
        }

        return declaration;
    }
}

/// <summary>A parameter, a list of parameters or a series of an external module.</summary>
internal sealed class ValueDescription : DeclarationDescription
{
    public ConfigNode? Default { get; init; }

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    public Parameter ToParameter() =>
        new(Name, Unit, Description)
        {
            Default = Default?.Number,
            Min = Min,
            Max = Max,
        };

    public ParameterList ToParameterList() =>
        new(Name, Unit, Description)
        {
            Default = Default?.Bind<double[]>(),
            Min = Min,
            Max = Max,
        };

    public Series ToSeries() =>
        new(Name, Unit, Description)
        {
            Default = Default?.Number,
            Min = Min,
            Max = Max,
        };
}

/// <summary>An input or an output of an external module.</summary>
internal sealed class PortDescription : DeclarationDescription
{
    public required QuantityKind Kind { get; init; }

    public double? Default { get; init; }

    public Reach[] Reach { get; init; } = [Contracts.Reach.Previous, Contracts.Reach.Current];

    public Input ToInput()
    {
        Reach combinedReach = default;
        foreach (Reach flag in Reach)
        {
            combinedReach |= flag;
        }

        return new Input(Name, Unit, Kind, Description) { Default = Default, Reach = combinedReach };
    }

    public Output ToOutput() => new(Name, Unit, Kind, Description);
}
