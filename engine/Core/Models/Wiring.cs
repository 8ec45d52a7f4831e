using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>Finds the quantity behind each name, and connects inputs to them.</summary>
internal sealed class Wiring(IReadOnlyList<Quantity> quantities, UnitConversions conversions)
{
    /// <summary>The one quantity of that name, or null if there is none.</summary>
    /// <param name="reader">The module that asks, whose own output of the name comes last.</param>
    public Quantity? Find(string name, ConfigNode errorLocation, Component? reader = null)
    {
        List<Quantity> found = [.. quantities.Where(quantity => quantity.AnswersTo(name))];
        if (found.Count > 1 && reader is not null)
        {
            found.RemoveAll(quantity => quantity.Owner == reader);
        }

        if (found.Count <= 1)
        {
            return found.FirstOrDefault();
        }

        string problem =
            $"'{name}' is given more than once: {string.Join(", ", found.Select(quantity => quantity.FullName))}.";
        if (reader is null)
        {
            throw errorLocation.Error($"{problem} Write the one you mean in full.");
        }

        string remedy =
            $$"""Remove one, or choose with "connect": { "{{name}}": "{{found[0].FullName}}" } in '{{reader.Name}}'.""";
        throw new WiringException(
            errorLocation,
            problem,
            remedy,
            found.Select(quantity => quantity.Owner).OfType<Component>()
        )
        {
            PrefersSetting = true,
        };
    }

    public Quantity Require(string name, ConfigNode errorLocation) =>
        Find(name, errorLocation)
        ?? throw errorLocation.Error(
            $"the model has no quantity '{name}'. {Suggestion.For(name, quantities.Select(quantity => name.Contains('.') ? quantity.FullName : quantity.Name))}"
        );

    public IEnumerable<Connection> Connect(Component reader)
    {
        Input[] inputs = [.. reader.Declarations.OfType<Input>()];
        ConfigNode? chosen = reader.Choice.Values["connect"];
        chosen?.AllowOnly([.. inputs.Select(input => input.Name)]);
        foreach (Input input in inputs)
        {
            ConfigNode? choice = chosen?[input.Name];
            Quantity? source = choice is null
                ? Find(input.Name, reader.Choice.Config, reader)
                : Require(choice.Text, choice);
            input.IsConnected = source is not null;
            yield return new Connection(
                reader,
                input,
                source,
                source is null ? 1 : Factor(source, reader, input, choice)
            );
        }
    }

    public WiringException Unconnected(Component reader, Input input)
    {
        string hint = Suggestion.For(
            input.Name,
            quantities.Where(quantity => quantity.Owner != reader).Select(quantity => quantity.Name)
        );
        string remedy =
            "Add a module that does, prescribe it under \"inputs\", or name another quantity under \"connect\"."
            + (hint.EndsWith('?') ? " " + hint : "");
        return new WiringException(
            reader.Choice.Config,
            $"'{reader.Name}' needs '{input.Name}' ({input.Unit}), and nothing gives it.",
            remedy,
            [reader]
        );
    }

    private double Factor(Quantity source, Component reader, Input input, ConfigNode? choice)
    {
        ConfigNode errorLocation = source.Prescribed?.NodeOf("unit") ?? choice ?? reader.Choice.Config;
        bool fits = source.Prescribed is { } prescribed
            ? input.Kind is QuantityKind.Stock or QuantityKind.Flow
                || (input.Kind == QuantityKind.Scalar && prescribed.Values.Years.Count == 0)
            : source.Kind == input.Kind;
        return fits
            ? conversions.Factor(
                source.Unit,
                input.Unit,
                errorLocation,
                $"'{source.FullName}', which '{reader.Name}' reads,"
            )
            : throw errorLocation.Error(
                $"'{source.FullName}' is a {Binder.KeyOf(source.Kind.ToString())}, but '{reader.Name}' needs '{input.Name}' as a {Binder.KeyOf(input.Kind.ToString())}. Connect another quantity."
            );
    }
}
