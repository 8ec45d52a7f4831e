using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>Connects the inputs of modules to quantities.</summary>
internal sealed class Wiring(QuantityIndex quantities, UnitConversions conversions, ModelDimensions dimensions)
{
    /// <summary>Connects each input to the quantity that <c>connect</c> names, or else to that of its name.</summary>
    public List<Connection> ConnectInputs(Component reader)
    {
        if (reader.Formula is { } formula)
        {
            return [.. formula.Operands.Select(operand => Connect(reader, operand.Input, operand.Source, null))];
        }

        Input[] inputs = [.. reader.Declarations.OfType<Input>()];
        ConfigNode? statedSources = reader.Choice.Values["connect"];
        statedSources?.AllowOnly([.. inputs.Select(Families.BaseName).Distinct()]);

        List<Connection> connections = [];
        Dictionary<Declaration, Quantity?> sourcesOfElements = [];
        foreach (Input input in inputs)
        {
            ConfigNode? statedSource = statedSources?[input.BaseName()];
            if (input.Family is { } family && !sourcesOfElements.ContainsKey(input))
            {
                foreach (var (element, itsSource) in family.Elements.Zip(FindSources(reader, family, statedSource)))
                {
                    sourcesOfElements.Add(element, itsSource);
                }
            }

            Quantity? source = input.Family is null
                ? FindSource(reader, input, statedSource)
                : sourcesOfElements[input];
            connections.Add(Connect(reader, input, source, statedSource));
        }

        return connections;
    }

    /// <summary>The error for an input that is read, and has neither a source nor a default.</summary>
    public WiringException UnconnectedError(Component reader, Input input)
    {
        string forEach = input.Family is null ? "" : $" for each {input.Family.Dimension.Name}";
        string problem = $"'{reader.Name}' needs '{input.BaseName()}' ({input.Unit}){forEach}, and nothing gives it.";
        string remedy =
            "Add a module that does, prescribe it under \"inputs\", or name another quantity under \"connect\".";

        IEnumerable<Quantity> ofOthers = quantities.All.Where(quantity => quantity.Owner != reader);
        string suggestion = Suggestion.For(input.BaseName(), ofOthers.Select(quantity => quantity.BaseName));
        bool suggestsOneName = suggestion.EndsWith('?');
        if (suggestsOneName)
        {
            remedy += " " + suggestion;
        }

        return new WiringException(reader.Choice.Config, problem, remedy, suspects: [reader]);
    }

    /// <summary>For an input of the whole world. An output that adds up has its total under its plain name.</summary>
    private Quantity? FindSource(Component reader, Input input, ConfigNode? statedSource)
    {
        if (statedSource is not null)
        {
            return quantities.Require(statedSource.Text, statedSource);
        }

        ConfigNode config = reader.Choice.Config;
        Quantity? source = quantities.Find(input.Name, config, reader);
        if (source is null && quantities.FindElements(input.Name, config, reader) is [var first, ..])
        {
            string reason = first.Prescribed is null ? "does not add up" : "prescribed values are not summed";
            string dimension = first.Element!.Dimension;
            string connect = $$"""
                "connect": { "{{input.Name}}": "{{first.Name}}" }
                """;
            throw config.Error(
                $"'{reader.Name}' needs one '{input.Name}' for the world, but '{first.FullBaseName}' is by {dimension} "
                    + $"and {reason}. Give it for the world, choose a module that takes it by {dimension}, "
                    + $"or pick one {dimension} with {connect}."
            );
        }

        return source;
    }

    /// <summary>For each element of an indexed input.</summary>
    private Quantity?[] FindSources(Component reader, Indexed input, ConfigNode? statedSource)
    {
        var sources = new IndexedSources(reader, input, statedSource, dimensions);
        ConfigNode errorLocation = statedSource ?? reader.Choice.Config;
        Quantity[] elements = quantities.FindElements(statedSource?.Text ?? input.Name, errorLocation, reader);
        if (elements.Length > 0)
        {
            return sources.FromElements(elements);
        }

        Quantity? single = statedSource is null
            ? quantities.Find(input.Name, errorLocation, reader)
            : quantities.Require(statedSource.Text, statedSource);
        return single is null ? new Quantity?[input.Count] : sources.FromOne(single);
    }

    private Connection Connect(Component reader, Input input, Quantity? source, ConfigNode? statedSource)
    {
        input.IsConnected = source is not null;
        if (source is null)
        {
            return new Connection(reader, input, Source: null, Factor: 1);
        }

        ConfigNode errorLocation = source.Prescribed?.NodeOf("unit") ?? statedSource ?? reader.Choice.Config;
        if (!CanServeAs(source, input.Kind))
        {
            string givenKind = Binder.KeyOf(source.Kind.ToString());
            string wantedKind = Binder.KeyOf(input.Kind.ToString());
            throw errorLocation.Error(
                $"'{source.FullName}' is a {givenKind}, but '{reader.Name}' needs '{input.Name}' as a {wantedKind}. "
                    + "Connect another quantity."
            );
        }

        string subject = $"'{source.FullName}', which '{reader.Name}' reads,";
        double factor = conversions.Factor(source.Unit, input.Unit, errorLocation, subject);
        return new Connection(reader, input, source, factor);
    }

    private static bool CanServeAs(Quantity source, QuantityKind kind)
    {
        // A formula serves as a stock or as a flow, since it may well turn the one into the other.
        if (source.Owner?.Formula is not null && kind is QuantityKind.Stock or QuantityKind.Flow)
        {
            return true;
        }

        if (source.Prescribed is null)
        {
            return source.Kind == kind;
        }

        return kind switch
        {
            QuantityKind.Stock or QuantityKind.Flow => true,
            QuantityKind.Scalar => source.Prescribed.IsConstant,
            _ => false,
        };
    }
}
