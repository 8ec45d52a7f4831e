using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Models;

/// <summary>Makes the quantities of a config's <c>inputs</c>.</summary>
/// <param name="years">Those that a period of any module covers.</param>
internal sealed class PrescribedQuantities(ModelDimensions dimensions, SlotAllocator allocator, YearRange years)
{
    /// <summary>Data may have labels that the model lacks, such as one for the world. Those are left out.</summary>
    public IEnumerable<Quantity> Create(KeyValuePair<string, InputEntry> input)
    {
        var (name, entry) = input;
        if (entry.By is not { } by)
        {
            return [CreateOne(name, entry.Paths[0].Path, element: null)];
        }

        if (dimensions.Find(by.Text) is not { } known)
        {
            string suggestion = Suggestion.For(by.Text, dimensions.All.Select(labels => labels.Dimension));
            throw by.Error($"the model has no dimension '{by.Text}'. {suggestion}");
        }

        var paths = entry.Paths.Where(path => dimensions.HasLabel(by.Text, path.Label!)).ToList();
        if (paths.Count == 0)
        {
            throw by.Error(known.DescribeUnknown(entry.Paths[0].Label!));
        }

        var labels = new LabelSet(by.Text, [.. paths.Select(path => path.Label!)]);
        Element ElementOf(string label) => new(name, labels, label, AddsUp: false);
        return [.. paths.Select(path => CreateOne(name, path.Path, ElementOf(path.Label!)))];
    }

    public static void CheckThatAllAreRead(
        QuantityIndex quantities,
        List<Component> components,
        List<Connection> connections
    )
    {
        // A formula may name an input in a branch that the run's years do not take.
        var operands = components.SelectMany(component => component.Formula?.Operands ?? []);
        var readInputs = connections
            .Select(connection => connection.Source)
            .Concat(operands.Select(operand => operand.Source))
            .Where(source => source?.Prescribed is not null);
        HashSet<string> readNames = [.. readInputs.Select(source => source!.BaseName)];
        var prescribed = quantities.All.Where(quantity => quantity.Prescribed is not null);
        Quantity? unread = prescribed.FirstOrDefault(quantity => !readNames.Contains(quantity.BaseName));
        if (unread is null)
        {
            return;
        }

        string problem = $"no module reads '{unread.BaseName}'.";
        string remedy = RemedyForUnread(unread.BaseName, components);
        throw new WiringException(unread.Prescribed!.NodeOf(""), problem, remedy, components);
    }

    private static string RemedyForUnread(string name, List<Component> components)
    {
        Component? seriesOwner = components.Find(component => component.FindConfigurable(name) is Series);
        if (seriesOwner is not null)
        {
            string path = seriesOwner.Choice.PathOf(name);
            return $"'{seriesOwner.Name}' takes it as a series and not as an input, so move it to {path}.";
        }

        IEnumerable<Input> inputs = components.SelectMany(component => component.Declarations.OfType<Input>());
        string suggestion = Suggestion.For(name, inputs.Select(Families.BaseName));
        return $"Remove or rename it. {suggestion}";
    }

    private Quantity CreateOne(string name, PrescribedInput input, Element? element)
    {
        UnitConversions.Parse(input.Unit, input.NodeOf("unit"));

        var yearly = new Clock(years.First, step: 1, periods: years.Last - years.First + 1);
        int firstSlot = allocator.Allocate(yearly.Periods, yearly.YearsOfPeriods().Select(input.ValueIn));
        return new Quantity(new IndexedName(name, element?.Label).ToString(), input, yearly, firstSlot)
        {
            Element = element,
        };
    }
}
