using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>One case of a config: its model and its study.</summary>
internal sealed class Case
{
    private IStudy? _study;

    public Case(Scenario scenario, ModuleCatalog catalog, FileSource files)
    {
        (Name, Config, Catalog, Files) = (scenario.Name, scenario.Config, catalog, files);
        Keys = Config.Bind<ConfigKeys>();
        StudyKeys = StudyKeys.Read(Config);
    }

    public string Name { get; }

    public ConfigNode Config { get; }

    public ConfigKeys Keys { get; }

    public bool HasModel => Keys.Modules.Count > 0;

    public Model Model => field ??= StudyKeys is WrappingKeys wrapper ? wrapper.Inner(this).Model : Model.Build(StudyKeys.Complete(Config), Catalog);

    /// <summary>The model's, or the usual ones where there is no model.</summary>
    internal UnitConversions Conversions => HasModel ? Model.Conversions : new UnitConversions();

    internal ModuleCatalog Catalog { get; }

    internal FileSource Files { get; }

    internal StudyKeys StudyKeys { get; }

    /// <summary>The study, checked against the model.</summary>
    internal IStudy Study => _study ??= StudyKeys.Prepare(this);

    /// <summary>Finds every fault that can be found without running.</summary>
    /// <param name="further">Outputs that an outer study will make from the results.</param>
    public void Check(params IEnumerable<KeyValuePair<string, DerivedOutput>> further)
    {
        _ = HasModel ? Model : null;
        List<string>? known = Study.OwnVariables is { } own ? [.. own, .. Model.Quantities.Select(Model.LabelOf)] : null;
        foreach (var (name, output) in Keys.Outputs.Concat(further))
        {
            if (known is not null && !known.Contains(output.Of))
            {
                throw output.Error("of", $"there is no result '{output.Of}'. {Suggestion.For(output.Of, known)}");
            }

            known?.Add(name);
        }

        foreach (string unknown in Keys.Headline.Where(name => known?.Contains(name) == false))
        {
            throw Keys.Error("headline", $"there is no result '{unknown}'. {Suggestion.For(unknown, known!)}");
        }
    }

    /// <summary>This case with other values at some paths.</summary>
    internal Case With(IEnumerable<KeyValuePair<string, ConfigNode>> overrides) =>
        new(new Scenario(Name, ConfigFile.ReadFilesInto(Config.Apply(overrides), Files)), Catalog, Files);

    internal Case With(string path, ConfigNode value) => With([KeyValuePair.Create(path, value)]);

    /// <summary>This case as a worker has it, which can read no file that a change names.</summary>
    internal Case WithoutFiles() => new(new Scenario(Name, Config), Catalog, FileSource.None);

    /// <summary>Runs the study, and adds the config's <c>outputs</c>, each in place of any result of its name.</summary>
    internal async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = await Study.RunAsync(context);
        foreach (var (name, output) in result.Outcome == Outcome.Done && StudyKeys is not WrappingKeys ? Keys.Outputs : [])
        {
            List<ResultRow> rows = [.. output.From(result.Rows, name, Conversions)];
            if (rows.Count > 0)
            {
                result.Rows.RemoveAll(row => row.Variable == name);
                result.Rows.AddRange(rows);
            }
        }

        result.Headline.AddRange([.. Keys.Headline.Select(name => result.Rows.FindLast(row => row.Variable == name)).OfType<ResultRow>().Except(result.Headline)]);
        result.Charts.InsertRange(Math.Min(1, result.Charts.Count), [.. Keys.Headline.Select(name => Chart.Of(result.Rows, name)).OfType<Chart>().Where(chart => !IsDrawn(chart))]);
        return result;

        bool IsDrawn(Chart chart) => result.Charts.SelectMany(drawn => drawn.Traces).Any(trace => trace.Y.SequenceEqual(chart.Traces[0].Y));
    }
}
