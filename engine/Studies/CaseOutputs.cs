namespace CouplingEngine.Studies;

/// <summary>
/// What a config asks to see beside the study's own results: its <c>outputs</c> and its <c>headline</c>.
/// </summary>
internal sealed class CaseOutputs(Case studyCase)
{
    private readonly HeadlineEntry[] _headline = Array.ConvertAll(studyCase.Keys.Headline, HeadlineEntry.Read);

    private ConfigKeys Keys => studyCase.Keys;

    /// <summary>Refuses an output or a headline figure that is made from a result that there will not be.</summary>
    /// <param name="known">The names of the study's results. Each output adds its own, for later ones to use.</param>
    /// <param name="further">Outputs that an outer study will make from the results.</param>
    public void CheckNames(List<string> known, IEnumerable<KeyValuePair<string, DerivedOutput>> further)
    {
        HashSet<string> knownNames = [.. known];
        HashSet<DerivedOutput> ownOutputs = [.. Keys.Outputs.Values];
        foreach (var (name, output) in Keys.Outputs.Concat(further))
        {
            bool isKnown = knownNames.Contains(output.Of) || IsAlias(output);
            string[] labels = isKnown || !ownOutputs.Contains(output) ? [] : LabelsOf(output.Of, known);
            if (!isKnown && labels.Length == 0)
            {
                throw output.Error("of", NoSuchResult(output.Of, known));
            }

            string[] names = isKnown ? [name] : [.. labels.Select(label => new IndexedName(name, label).ToString())];
            known.AddRange(names);
            knownNames.UnionWith(names);
        }

        if (_headline.FirstOrDefault(entry => !knownNames.Contains(entry.Of)) is { } unknown)
        {
            throw Keys.Error("headline", NoSuchResult(unknown.Of, known));
        }

        bool IsAlias(DerivedOutput output) => ownOutputs.Contains(output) && LabelOf(output.Of) is not null;
    }

    /// <summary>Adds each output, in place of any result of its name.</summary>
    public void AddOutputs(StudyResult result)
    {
        if (Keys.Outputs.Count == 0)
        {
            return;
        }

        var rowsByVariable = result.Rows.GroupBy(row => row.Variable).ToDictionary(rows => rows.Key, Enumerable.ToList);
        OrderedDictionary<string, List<ResultRow>> added = [];
        foreach (var (name, output) in Keys.Outputs)
        {
            List<ResultRow> rows = [.. ComputeRows(name, output, rowsByVariable)];
            if (rows.Count == 0)
            {
                string reason = $"the study gives no numbers for '{output.Of}'. Name another result.";
                result.Warnings.Add(UnusedKeys.NoEffectWarning($"outputs.{name}", reason));
                continue;
            }

            foreach (IGrouping<string, ResultRow> series in rows.GroupBy(row => row.Variable))
            {
                rowsByVariable[series.Key] = [.. series];
                added[series.Key] = [.. series];
            }
        }

        result.Rows.RemoveAll(row => added.ContainsKey(row.Variable));
        result.Rows.AddRange(added.Values.SelectMany(rows => rows));
    }

    /// <summary>Adds each headline figure, and after the study's first chart a chart of each that has none.</summary>
    public void AddHeadline(StudyResult result)
    {
        if (_headline.Length == 0)
        {
            return;
        }

        ILookup<string, ResultRow> series = result.Rows.ToLookup(row => row.Variable);
        foreach (HeadlineEntry entry in _headline)
        {
            entry.AddTo(result, [.. series[entry.Of]]);
        }

        IEnumerable<string> variables = _headline.Select(entry => entry.Of).Distinct();
        IEnumerable<Chart> charts = variables.Select(variable => Chart.Of(series[variable], variable)).OfType<Chart>();
        Chart[] missing = [.. charts.Where(chart => !IsDrawn(chart.Traces[0], result))];
        result.Charts.InsertRange(Math.Min(1, result.Charts.Count), missing);
    }

    /// <summary>The labels of an indexed result that is named without one, or with <c>[*]</c>.</summary>
    public static string[] LabelsOf(string name, IEnumerable<string> variables)
    {
        var (baseName, label) = IndexedName.Parse(name);
        return label is null or IndexedName.EveryLabel ? ElementLabels(baseName, variables) : [];
    }

    private static string[] ElementLabels(string baseName, IEnumerable<string> variables)
    {
        var elements = variables.Select(IndexedName.Parse).Where(variable => variable.Name == baseName);
        return [.. elements.Select(element => element.Label).OfType<string>().Distinct()];
    }

    public static string NoSuchResult(string name, List<string> known)
    {
        var (baseName, label) = IndexedName.Parse(name);
        if (ElementLabels(baseName, known) is not [var first, ..] labels)
        {
            var baseNames = known.Select(variable => IndexedName.Parse(variable).Name);
            return $"there is no result '{name}'. {Suggestion.For(baseName, baseNames)}";
        }

        return label is null or IndexedName.EveryLabel
            ? $"'{baseName}' has a value for each label, but one is needed here. Pick it, as in {baseName}[{first}]."
            : $"'{baseName}' has no label '{label}'. {Suggestion.For(label, labels)}";
    }

    private static bool IsDrawn(Trace trace, StudyResult result) =>
        result.Charts.SelectMany(chart => chart.Traces).Any(drawn => drawn.Y.SequenceEqual(trace.Y));

    /// <summary>An output of an indexed result has the same labels.</summary>
    private IEnumerable<ResultRow> ComputeRows(
        string name,
        DerivedOutput output,
        Dictionary<string, List<ResultRow>> rowsByVariable
    )
    {
        ResultRow[] source = [.. RowsOf(output.Of, rowsByVariable)];
        if (source.Length > 0)
        {
            return output.ComputeRows(source, name, studyCase.Conversions);
        }

        string baseName = IndexedName.Parse(output.Of).Name;
        return LabelsOf(output.Of, rowsByVariable.Keys).SelectMany(RowsOfLabel);

        IEnumerable<ResultRow> RowsOfLabel(string label)
        {
            List<ResultRow> element = rowsByVariable[new IndexedName(baseName, label).ToString()];
            var renamed = element.Select(row => row with { Variable = output.Of });
            return output.ComputeRows(renamed, new IndexedName(name, label).ToString(), studyCase.Conversions);
        }
    }

    /// <summary>The rows of a result. Its name may be a quantity's alias, such as <c>concentration</c>.</summary>
    private IEnumerable<ResultRow> RowsOf(string name, Dictionary<string, List<ResultRow>> rowsByVariable)
    {
        string label = rowsByVariable.ContainsKey(name) ? name : LabelOf(name) ?? name;
        List<ResultRow> rows = rowsByVariable.GetValueOrDefault(label) ?? [];
        return label == name ? rows : rows.Select(row => row with { Variable = name });
    }

    /// <summary>What the results call the quantity that answers to a name; null if none does.</summary>
    private string? LabelOf(string name)
    {
        Quantity? quantity = studyCase.HasModel ? studyCase.Model.FindByLabel(name) : null;
        return quantity is null ? null : studyCase.Model.LabelOf(quantity);
    }
}
