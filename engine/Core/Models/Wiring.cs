using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>Finds the quantity behind each name, and connects inputs to them.</summary>
internal sealed class Wiring(IReadOnlyList<Quantity> quantities, UnitConversions conversions)
{
    /// <summary>The one quantity of that name, or null if there is none.</summary>
    /// <param name="reader">The component that asks. Its own output counts only if nothing else has the name.</param>
    public Quantity? Find(string name, ConfigNode errorLocation, Component? reader = null)
    {
        List<Quantity> matches = [.. quantities.Where(quantity => quantity.HasName(name))];
        if (matches.Count > 1 && reader is not null)
        {
            matches.RemoveAll(quantity => quantity.Owner == reader);
        }

        if (matches.Count > 1)
        {
            throw AmbiguousNameError(name, matches, errorLocation, reader);
        }

        return matches.FirstOrDefault();
    }

    /// <summary>The one quantity of that name. It is an error if there is none.</summary>
    public Quantity Require(string name, ConfigNode errorLocation)
    {
        if (Find(name, errorLocation) is { } found)
        {
            return found;
        }

        bool isFullName = name.Contains('.');
        IEnumerable<string> known = quantities.Select(quantity => isFullName ? quantity.FullName : quantity.Name);
        throw errorLocation.Error($"the model has no quantity '{name}'. {Suggestion.For(name, known)}");
    }

    /// <summary>Connects each input to the quantity that <c>connect</c> names, or else to that of its name.</summary>
    public List<Connection> ConnectInputs(Component reader)
    {
        Input[] inputs = [.. reader.Declarations.OfType<Input>()];
        ConfigNode? statedSources = reader.Choice.Values["connect"];
        statedSources?.AllowOnly([.. inputs.Select(input => input.Name)]);
        return [.. inputs.Select(input => Connect(reader, input, statedSources?[input.Name]))];
    }

    /// <summary>The error for an input that is read, and has neither a source nor a default.</summary>
    public WiringException UnconnectedError(Component reader, Input input)
    {
        string problem = $"'{reader.Name}' needs '{input.Name}' ({input.Unit}), and nothing gives it.";
        string remedy =
            "Add a module that does, prescribe it under \"inputs\", or name another quantity under \"connect\".";

        IEnumerable<Quantity> ofOthers = quantities.Where(quantity => quantity.Owner != reader);
        string suggestion = Suggestion.For(input.Name, ofOthers.Select(quantity => quantity.Name));
        bool suggestsOneName = suggestion.EndsWith('?');
        if (suggestsOneName)
        {
            remedy += " " + suggestion;
        }

        return new WiringException(reader.Choice.Config, problem, remedy, suspects: [reader]);
    }

    private Connection Connect(Component reader, Input input, ConfigNode? statedSource)
    {
        Quantity? source = statedSource is null
            ? Find(input.Name, reader.Choice.Config, reader)
            : Require(statedSource.Text, statedSource);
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

    private static Exception AmbiguousNameError(
        string name,
        List<Quantity> matches,
        ConfigNode errorLocation,
        Component? reader
    )
    {
        string fullNames = string.Join(", ", matches.Select(quantity => quantity.FullName));
        string problem = $"'{name}' is given more than once: {fullNames}.";
        if (reader is null)
        {
            return errorLocation.Error($"{problem} Write the one you mean in full.");
        }

        string example = $$"""{ "{{name}}": "{{matches[0].FullName}}" }""";
        string remedy = $"Remove one, or choose with \"connect\": {example} in '{reader.Name}'.";
        IEnumerable<Component> owners = matches.Select(quantity => quantity.Owner).OfType<Component>();
        return new WiringException(errorLocation, problem, remedy, owners) { PrefersSetting = true };
    }
}
