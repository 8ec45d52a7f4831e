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
        foreach (var (name, output) in Keys.Outputs.Concat(further))
        {
            bool isAlias = Keys.Outputs.ContainsValue(output) && LabelOf(output.Of) is not null;
            if (!known.Contains(output.Of) && !isAlias)
            {
                throw output.Error("of", NoSuchResult(output.Of, known));
            }

            known.Add(name);
        }

        if (_headline.FirstOrDefault(entry => !known.Contains(entry.Of)) is { } unknown)
        {
            throw Keys.Error("headline", NoSuchResult(unknown.Of, known));
        }
    }

    /// <summary>Adds each output, in place of any result of its name.</summary>
    public void AddOutputs(StudyResult result)
    {
        foreach (var (name, output) in Keys.Outputs)
        {
            List<ResultRow> rows = [.. output.ComputeRows(RowsOf(output.Of, result), name, studyCase.Conversions)];
            if (rows.Count == 0)
            {
                string reason = $"the study gives no numbers for '{output.Of}'. Name another result.";
                result.Warnings.Add(UnusedKeys.NoEffectWarning($"outputs.{name}", reason));
                continue;
            }

            result.Rows.RemoveAll(row => row.Variable == name);
            result.Rows.AddRange(rows);
        }
    }

    /// <summary>Adds each headline figure, and after the study's first chart a chart of each that has none.</summary>
    public void AddHeadline(StudyResult result)
    {
        foreach (HeadlineEntry entry in _headline)
        {
            entry.AddTo(result);
        }

        IEnumerable<string> variables = _headline.Select(entry => entry.Of).Distinct();
        IEnumerable<Chart> charts = variables.Select(variable => Chart.Of(result.Rows, variable)).OfType<Chart>();
        Chart[] missing = [.. charts.Where(chart => !IsDrawn(chart.Traces[0], result))];
        result.Charts.InsertRange(Math.Min(1, result.Charts.Count), missing);
    }

    private static string NoSuchResult(string name, List<string> known) =>
        $"there is no result '{name}'. {Suggestion.For(name, known)}";

    private static bool IsDrawn(Trace trace, StudyResult result) =>
        result.Charts.SelectMany(chart => chart.Traces).Any(drawn => drawn.Y.SequenceEqual(trace.Y));

    /// <summary>The rows of a result. Its name may be a quantity's alias, such as <c>concentration</c>.</summary>
    private IEnumerable<ResultRow> RowsOf(string name, StudyResult result)
    {
        bool isResult = result.Rows.Exists(row => row.Variable == name);
        string label = isResult ? name : LabelOf(name) ?? name;
        return result.Rows.Where(row => row.Variable == label).Select(row => row with { Variable = name });
    }

    /// <summary>What the results call the quantity that answers to a name; null if none does.</summary>
    private string? LabelOf(string name)
    {
        Quantity? quantity = studyCase.HasModel ? studyCase.Model.FindByLabel(name) : null;
        return quantity is null ? null : studyCase.Model.LabelOf(quantity);
    }
}
