using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Dimensions;

/// <summary>
/// Makes the sums of the indexed outputs that add up: one for the world, under the output's plain name, and one for
/// each group that a membership puts its labels into.
/// </summary>
internal sealed class Totals(ModelDimensions dimensions, SlotAllocator allocator)
{
    private readonly List<Quantity> _totals = [];

    /// <summary>The ports of the totals, which no module declares.</summary>
    public AddedVariable[] Variables => [.. _totals.Select(total => new AddedVariable(total.Owner!, total.Port!))];

    /// <summary>The totals of the elements of one output, the world's first.</summary>
    public List<Quantity> Create(Quantity[] elements)
    {
        Element first = elements[0].Element!;
        List<Quantity> totals = [CreateTotal(elements, labelInName: null, element: null)];
        foreach (Membership membership in dimensions.MembershipsWithTotals.Where(CoversElements))
        {
            LabelSet groups = dimensions.Find(membership.Groups)!;
            foreach (var members in elements.GroupBy(element => membership.GroupOf[element.Element!.Label]))
            {
                // China may be both a country and a region.
                string group = members.Key;
                string labelInName = first.Labels.Contains(group) ? $"{groups.Dimension}:{group}" : group;
                totals.Add(CreateTotal([.. members], labelInName, first with { Labels = groups, Label = group }));
            }
        }

        _totals.AddRange(totals);
        return totals;

        bool CoversElements(Membership membership) =>
            membership.Members == first.Dimension && first.Labels.Labels.All(membership.GroupOf.ContainsKey);
    }

    /// <summary>One sum for each total and each period in which all its parts are written.</summary>
    public List<Transfer> BuildSums(IEnumerable<Operation> operations)
    {
        if (_totals.Count == 0)
        {
            return [];
        }

        var writtenSlots = SlotSet.WrittenBy(operations, allocator.Count);
        return [.. _totals.SelectMany(total => SumsOf(total, writtenSlots))];
    }

    private static IEnumerable<Transfer> SumsOf(Quantity total, SlotSet writtenSlots)
    {
        double[] ones = [.. total.Parts.Select(_ => 1.0)];
        bool isScalar = total.Kind == QuantityKind.Scalar;
        for (int period = isScalar ? total.Clock.Periods - 1 : 0; period < total.Clock.Periods; period++)
        {
            int[] slots = [.. total.Parts.Select(part => part.Slot(period))];
            if (slots.All(writtenSlots.Contains))
            {
                bool isField = total.Kind == QuantityKind.Field;
                yield return new Transfer(total.Clock.Year(period), slots, ones, total.Slot(period), isField);
            }
        }
    }

    private Quantity CreateTotal(Quantity[] parts, string? labelInName, Element? element)
    {
        Component owner = parts[0].Owner!;
        var template = (Output)parts[0].Port!.Family!.Template;
        string name = new IndexedName(template.Name, labelInName).ToString();
        bool isScalar = template.Kind == QuantityKind.Scalar;
        var port = new Output(name, template.Unit, template.Kind, template.Description)
        {
            Alias = parts[0].Port!.Alias,
            BaselineYear = parts[0].Port!.BaselineYear,
            Slot = allocator.Allocate(isScalar ? 1 : owner.Clock.Periods),
            Stride = isScalar ? 0 : 1,
        };
        return new Quantity(owner, port) { Element = element, Parts = parts };
    }
}
