using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Results;

/// <summary>A result's name without its label, and the label with its dimension. Both are null for the world.</summary>
internal sealed record ResultName(string Variable, string? Dimension = null, string? Label = null);

/// <summary>Takes the labels off the names of results, as in <c>capital[EU]</c>, and finds their dimensions.</summary>
internal sealed class ResultNames
{
    private readonly Dictionary<string, ResultName> _indexed = [];
    private readonly LabelSet[] _labelSets;

    /// <param name="model">Without one, brackets are part of a name.</param>
    public ResultNames(Model? model, IEnumerable<ResultRow> rows)
    {
        LabelSet[] used = model is null ? [] : [.. LabelSetsInUse(model)];
        _labelSets = [.. used, .. model?.Dimensions.All ?? []];
        if (_labelSets.Length > 0)
        {
            AddNames(model!, rows.Select(row => row.Variable).Distinct());
        }

        IEnumerable<string> ofResults = _indexed.Values.Select(name => name.Dimension!);
        Dimensions = [.. used.Select(labels => labels.Dimension).Union(ofResults)];
    }

    /// <summary>The dimensions that a port or a result has.</summary>
    public IReadOnlyList<string> Dimensions { get; }

    public ResultName this[string variable] => _indexed.GetValueOrDefault(variable) ?? new ResultName(variable);

    private static IEnumerable<LabelSet> LabelSetsInUse(Model model)
    {
        var ofModules =
            from module in model.Components
            from family in module.Choice.Reflected.Families
            where family.Template is Port
            select module.LabelsOf(family);
        var ofInputs = model
            .Quantities.Where(quantity => quantity.Owner is null)
            .Select(input => input.Element?.Labels);
        return ofModules.Concat(ofInputs.OfType<LabelSet>()).Distinct();
    }

    private void AddNames(Model model, IEnumerable<string> variables)
    {
        var labeled = variables.Select(IndexedName.Parse).Where(name => name.Label is not null);
        foreach (IGrouping<string, string> labels in labeled.GroupBy(name => name.Name, name => name.Label!))
        {
            // China may be a country and a region. It is then taken for what most of the labels beside it are.
            LabelSet[] likeliestFirst = [.. _labelSets.OrderByDescending(set => labels.Count(set.Contains))];
            foreach (string label in labels)
            {
                string variable = new IndexedName(labels.Key, label).ToString();
                ResultName? name = model.FindByLabel(variable)?.Element is { } element
                    ? new ResultName(labels.Key, element.Dimension, element.Label)
                    : FindByLabel(labels.Key, label, likeliestFirst);
                if (name is not null)
                {
                    _indexed[variable] = name;
                }
            }
        }
    }

    /// <summary>For a name that only a study gives. Its label may state the dimension, as in region:China.</summary>
    private static ResultName? FindByLabel(string variable, string text, LabelSet[] candidates)
    {
        string[] parts = text.Split(':', 2);
        string label = parts[^1];
        bool Fits(LabelSet set) => set.Contains(label) && (parts.Length == 1 || set.Dimension == parts[0]);

        return Array.Find(candidates, Fits) is { } found ? new ResultName(variable, found.Dimension, label) : null;
    }
}
