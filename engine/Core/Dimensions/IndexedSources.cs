using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Dimensions;

/// <summary>Chooses the source of each element of an indexed input, or says why the ports do not fit.</summary>
/// <param name="statedSource">The entry of <c>connect</c> for the input, if any.</param>
internal sealed class IndexedSources(
    Component reader,
    Indexed input,
    ConfigNode? statedSource,
    ModelDimensions dimensions
)
{
    private string Dimension => input.Dimension.Name;

    private string Need => $"'{reader.Name}' needs '{input.Name}' for each {Dimension}";

    /// <summary>One source for each of the input's labels.</summary>
    /// <param name="elements">The elements of one output or prescribed input, with its totals by group.</param>
    public Quantity[] FromElements(IReadOnlyList<Quantity> elements)
    {
        Quantity[] onDimension = [.. elements.Where(element => element.Element!.Dimension == Dimension)];
        return onDimension.Length > 0 ? MatchLabels(onDimension) : FromGroups(elements);
    }

    /// <summary>The same source for every label. That is seldom meant, so the config has to say so.</summary>
    public Quantity[] FromOne(Quantity source)
    {
        string problem = $"{Need}, but '{source.FullName}' is not by {Dimension}.";
        if (input.AddsUp)
        {
            throw CannotShareOut(problem);
        }

        if (statedSource is null && source.Prescribed is null)
        {
            string connect = $$"""
                "connect": { "{{input.Name}}": "{{source.FullName}}" }
                """;
            throw Error($"{problem} To give every {Dimension} the same value, add {connect} to '{reader.Name}'.");
        }

        return [.. input.Labels.Select(_ => source)];
    }

    private Quantity[] MatchLabels(Quantity[] elements)
    {
        var byLabel = elements.ToDictionary(element => element.Element!.Label);
        string[] missing = [.. input.Labels.Except(byLabel.Keys)];

        // Data may hold more than a model uses, whereas a module's further regions would be lost without a word.
        string[] surplus = elements[0].Prescribed is null ? [.. byLabel.Keys.Except(input.Labels)] : [];
        if (missing.Length == 0 && surplus.Length == 0)
        {
            return [.. input.Labels.Select(label => byLabel[label])];
        }

        string source = elements[0].FullBaseName;
        string lacks = missing.Length == 0 ? "" : $" '{source}' lacks {MessageText.Labels(missing)}.";
        string hasMore = surplus.Length == 0 ? "" : $" '{reader.Name}' lacks {MessageText.Labels(surplus)}.";
        string remedy = elements[0].Prescribed is null
            ? $"""Give both the same labels, with "{Dimension}" under the config's "dimensions"."""
            : "Add what is missing to the data.";
        throw Error($"{Need}, and the labels of '{source}' differ.{lacks}{hasMore} {remedy}");
    }

    /// <summary>Each member takes the value of its group, as a country takes the carbon price of its region.</summary>
    private Quantity[] FromGroups(IReadOnlyList<Quantity> elements)
    {
        Quantity first = elements.First(element => element.Parts.Count == 0);
        Element source = first.Element!;
        string problem = $"{Need}, but '{first.FullBaseName}' is by {source.Dimension}.";
        if (dimensions.FindMembership(members: Dimension, groups: source.Dimension) is not { } membership)
        {
            throw Error($"{problem} {WhyNotSummed(first)}");
        }

        if (source.AddsUp || input.AddsUp)
        {
            throw CannotShareOut(problem);
        }

        if (input.Labels.Where(label => !membership.GroupOf.ContainsKey(label)).ToArray() is [_, ..] ungrouped)
        {
            throw Error($"{problem} {DescribeUngrouped(ungrouped, source.Dimension)}");
        }

        var ofGroups = elements.Where(element => element.Element!.Dimension == source.Dimension);
        var byGroup = ofGroups.ToDictionary(element => element.Element!.Label);
        string[] missing = [.. input.Labels.Select(label => membership.GroupOf[label]).Except(byGroup.Keys)];
        if (missing.Length > 0)
        {
            string groups = MessageText.Labels(missing);
            throw Error($"{problem} It lacks {groups}, which some of them belong to. Add these to it.");
        }

        return [.. input.Labels.Select(label => byGroup[membership.GroupOf[label]])];
    }

    private string WhyNotSummed(Quantity first)
    {
        Element source = first.Element!;
        if (dimensions.FindMembership(members: source.Dimension, groups: Dimension) is not { } membership)
        {
            return "Say which belongs to which: give the table of the smaller units under \"dimensions\" "
                + "a column that is named for the larger ones.";
        }

        if (source.AddsUp)
        {
            return DescribeUngrouped([.. source.Labels.Labels.Except(membership.GroupOf.Keys)], Dimension);
        }

        string reason = first.Prescribed is null ? "It does not add up" : "Prescribed values are not summed";
        return $"{reason}, so choose a module or data that give it by {Dimension}.";
    }

    private static string DescribeUngrouped(string[] members, string groups) =>
        $"No {groups} is stated for {MessageText.Labels(members)}. Add it under \"dimensions\".";

    private InputException CannotShareOut(string problem) =>
        Error($"{problem} It cannot be shared out, so choose a module or data that give it by {Dimension}.");

    private InputException Error(string message) => (statedSource ?? reader.Choice.Config).Error(message);
}
