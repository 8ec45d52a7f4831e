using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>Finds the quantity behind each name, and the elements behind a name without a label.</summary>
internal sealed class QuantityIndex(IReadOnlyList<Quantity> quantities)
{
    private readonly ILookup<string, Quantity> _byName = IndexBy(quantities, quantity => quantity.Names);

    private readonly ILookup<string, Quantity> _elementsByBaseName = IndexBy(
        quantities.Where(quantity => quantity.Element is not null),
        quantity => quantity.BaseNames
    );

    public IReadOnlyList<Quantity> All => quantities;

    public IEnumerable<Quantity> AllNamed(string name) => _byName[name];

    public bool HasElements(string baseName) => _elementsByBaseName.Contains(baseName);

    /// <summary>The one quantity of that name, or null if there is none.</summary>
    /// <param name="reader">The component that asks. Its own output counts only if nothing else has the name.</param>
    public Quantity? Find(string name, ConfigNode errorLocation, Component? reader = null) =>
        ChooseOne(name, [.. _byName[name]], errorLocation, reader);

    /// <summary>The elements of the one indexed quantity of that name, with its totals by group; or none.</summary>
    public Quantity[] FindElements(string baseName, ConfigNode errorLocation, Component? reader = null)
    {
        IEnumerable<Quantity> elements = _elementsByBaseName[baseName];
        List<Quantity> firsts = [.. elements.DistinctBy(element => element.FullBaseName)];
        Quantity? first = ChooseOne(baseName, firsts, errorLocation, reader);
        return [.. elements.Where(element => element.Owner == first!.Owner && element.BaseName == first.BaseName)];
    }

    /// <summary>The one quantity of that name. It is an error if there is none.</summary>
    public Quantity Require(string name, ConfigNode errorLocation)
    {
        if (Find(name, errorLocation) is { } found)
        {
            return found;
        }

        var (baseName, label) = IndexedName.Parse(name);
        if (Array.Find(FindElements(baseName, errorLocation), one => one.Parts.Count == 0)?.Element is { } element)
        {
            bool namesOne = label is not (null or IndexedName.EveryLabel);
            string pickOne =
                $"'{baseName}' has a value for each {element.Dimension}, but one is needed here. "
                + $"Pick it, as in {new IndexedName(baseName, element.Label)}.";
            throw errorLocation.Error(namesOne ? element.Labels.DescribeUnknown(label!) : pickOne);
        }

        if (label is not null && Find(baseName, errorLocation) is not null)
        {
            throw errorLocation.Error($"'{baseName}' is one value for the whole world. Remove [{label}].");
        }

        bool isFullName = baseName.Contains('.');
        var known = quantities.Select(quantity => isFullName ? quantity.FullBaseName : quantity.BaseName);
        throw errorLocation.Error($"the model has no quantity '{baseName}'. {Suggestion.For(baseName, known)}");
    }

    private static ILookup<string, Quantity> IndexBy(IEnumerable<Quantity> quantities, Func<Quantity, string[]> namesOf)
    {
        var entries = quantities.SelectMany(namesOf, (quantity, name) => KeyValuePair.Create(name, quantity));
        entries = entries.Where(entry => !IsTakenByFormula(entry.Key, entry.Value));
        return entries.ToLookup(entry => entry.Key, entry => entry.Value);
    }

    private static bool IsTakenByFormula(string name, Quantity quantity) =>
        quantity.NameTakenByFormula is { } taken && IndexedName.Parse(name).Name == taken;

    private static Quantity? ChooseOne(string name, List<Quantity> matches, ConfigNode errorLocation, Component? reader)
    {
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

    private static Exception AmbiguousNameError(
        string name,
        List<Quantity> matches,
        ConfigNode errorLocation,
        Component? reader
    )
    {
        string[] fullNames = [.. matches.Select(match => match.HasName(name) ? match.FullName : match.FullBaseName)];
        string problem = $"'{name}' is given more than once: {string.Join(", ", fullNames)}.";
        if (reader is null)
        {
            return errorLocation.Error($"{problem} Write the one you mean in full.");
        }

        string example = $$"""{ "{{name}}": "{{fullNames[0]}}" }""";
        string remedy = $"Remove one, or choose with \"connect\": {example} in '{reader.Name}'.";
        IEnumerable<Component> owners = matches.Select(quantity => quantity.Owner).OfType<Component>();
        return new WiringException(errorLocation, problem, remedy, owners) { PrefersSetting = true };
    }
}
