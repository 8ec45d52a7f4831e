using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>One case of a config: its model and its study.</summary>
internal sealed class Case
{
    private readonly CaseConfig _scenario;
    private readonly HeadlineEntry[] _headline;
    private IStudy? _study;

    public Case(CaseConfig scenario, ModuleCatalog catalog, FileSource files)
    {
        (Name, Config, Catalog, Files) = (scenario.Name, scenario.Config, catalog, files);
        _scenario = scenario;
        Keys = Config.Bind<ConfigKeys>();
        _headline = Array.ConvertAll(Keys.Headline, HeadlineEntry.Read);
        StudyKeys = StudyKeys.Read(Config);
    }

    public string Name { get; }

    public ConfigNode Config { get; }

    public ConfigKeys Keys { get; }

    public bool HasModel => Keys.Modules.Count > 0;

    public Model Model =>
        field ??= StudyKeys is OuterStudyKeys wrapper
            ? wrapper.Inner(this).Model
            : Model.Build(StudyKeys.Complete(Config), Catalog);

    /// <summary>The model's, or the usual ones where there is no model.</summary>
    internal UnitConversions Conversions => HasModel ? Model.Conversions : new UnitConversions();

    internal ModuleCatalog Catalog { get; }

    internal FileSource Files { get; }

    internal StudyKeys StudyKeys { get; }

    /// <summary>The study, checked against the model.</summary>
    internal IStudy Study => _study ??= StudyKeys.Prepare(this);

    /// <summary>The reasons for doubt that are known before the case runs, one of each cause.</summary>
    internal IReadOnlyList<RunWarning> WarningsBeforeRun =>
        field ??= [.. FindWarningsBeforeRun().DistinctBy(warning => warning.Cause)];

    /// <summary>Whether the study runs this case's model as it stands, and not changed copies of it.</summary>
    private bool RunsOwnModel => HasModel && StudyKeys is not OuterStudyKeys;

    /// <summary>Finds every fault that can be found without running.</summary>
    /// <param name="further">Outputs that an outer study will make from the results.</param>
    public void Check(params IEnumerable<KeyValuePair<string, DerivedOutput>> further)
    {
        _ = HasModel ? Model : null;
        List<string>? known = Study.OwnVariables is { } own
            ? [.. own, .. Model.Quantities.Select(Model.LabelOf)]
            : null;
        foreach (var (name, output) in Keys.Outputs.Concat(further))
        {
            bool isAlias = Keys.Outputs.ContainsValue(output) && LabelOf(output.Of) is not null;
            if (known is not null && !known.Contains(output.Of) && !isAlias)
            {
                throw output.Error("of", $"there is no result '{output.Of}'. {Suggestion.For(output.Of, known)}");
            }

            known?.Add(name);
        }

        if (_headline.FirstOrDefault(entry => known?.Contains(entry.Of) == false) is { } unknown)
        {
            throw Keys.Error("headline", $"there is no result '{unknown.Of}'. {Suggestion.For(unknown.Of, known!)}");
        }
    }

    /// <summary>This case with other values at some paths.</summary>
    internal Case With(IEnumerable<KeyValuePair<string, ConfigNode>> overrides) =>
        new(new CaseConfig(Name, ConfigFile.ReadFilesInto(Config.Apply(overrides), Files)), Catalog, Files);

    internal Case With(string path, ConfigNode value) => With([KeyValuePair.Create(path, value)]);

    /// <summary>This case with results whose names do not depend on some paths, which an outer study varies.</summary>
    internal Case Varying(IEnumerable<string> paths)
    {
        KeyValuePair<string, ConfigNode>[] changes = [.. StudyKeys.KeepNames(this, [.. paths])];
        return changes.Length == 0 ? this : With(changes);
    }

    /// <summary>This case as a worker has it, which can read no file that a change names.</summary>
    internal Case WithoutFiles() => new(new CaseConfig(Name, Config), Catalog, FileSource.None);

    /// <summary>Runs the study, and adds the config's <c>outputs</c>, each in place of any result of its name.</summary>
    internal async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = await Study.RunAsync(context);
        if (result.Outcome == Outcome.Done && StudyKeys is not OuterStudyKeys)
        {
            AddOutputs(result);
        }

        Array.ForEach(_headline, entry => entry.AddTo(result));
        var charts = _headline
            .Select(entry => entry.Of)
            .Distinct()
            .Select(name => Chart.Of(result.Rows, name))
            .OfType<Chart>();
        result.Charts.InsertRange(Math.Min(1, result.Charts.Count), [.. charts.Where(chart => !IsDrawn(chart))]);
        return result;

        bool IsDrawn(Chart chart) =>
            result.Charts.SelectMany(drawn => drawn.Traces).Any(trace => trace.Y.SequenceEqual(chart.Traces[0].Y));
    }

    /// <summary>The stated keys without which a result would be the same. It takes a run of the generic modules for each.</summary>
    internal IEnumerable<RunWarning> IdleKeys(StudyResult result, ProgressMonitor monitor) =>
        RunsOwnModel && result.Outcome == Outcome.Done
            ? new IneffectiveKeys(Model, StudyKeys.Complete(Config), Catalog).Find(result.Rows, monitor)
            : [];

    private void AddOutputs(StudyResult result)
    {
        foreach (var (name, output) in Keys.Outputs)
        {
            List<ResultRow> rows = [.. output.From(RowsOf(output.Of, result), name, Conversions)];
            if (rows.Count == 0)
            {
                result.Warnings.Add(
                    UnusedKeys.Warning(
                        $"outputs.{name}",
                        $"the study gives no numbers for '{output.Of}'. Name another result."
                    )
                );
                continue;
            }

            result.Rows.RemoveAll(row => row.Variable == name);
            result.Rows.AddRange(rows);
        }
    }

    /// <summary>The rows of a result. Its name may be one that a quantity answers to whichever module gives it, as 'concentration'.</summary>
    private IEnumerable<ResultRow> RowsOf(string name, StudyResult result)
    {
        string label = result.Rows.Exists(row => row.Variable == name) ? name : LabelOf(name) ?? name;
        return result.Rows.Where(row => row.Variable == label).Select(row => row with { Variable = name });
    }

    private string? LabelOf(string name) =>
        HasModel && Model.FindByLabel(name) is { } quantity ? Model.LabelOf(quantity) : null;

    private IEnumerable<RunWarning> FindWarningsBeforeRun() =>
        [
            .. _scenario.Warnings,
            .. RunsOwnModel ? ModelWarnings.Find(Model, StudyKeys.Complete(Config), Catalog) : [],
            .. HasModel && _scenario.Replaced.Count > 0 ? SwapWarnings() : [],
            .. Study.WarningsBeforeRun(),
        ];

    private IEnumerable<RunWarning> SwapWarnings()
    {
        var swapped = _scenario.Replaced.Where(module => Keys.Modules.ContainsKey(module.Key)).ToList();
        try
        {
            Model before = With(
                swapped.Select(module => KeyValuePair.Create($"modules.{module.Key}", module.Value))
            ).Model;
            return new SwapChanges(before, Model, swapped.Select(module => module.Key)).Find();
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            // The earlier modules do not fit the rest of this case, so there is nothing to compare with.
            return [];
        }
    }
}
