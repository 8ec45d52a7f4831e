using CouplingEngine.Core.Plugins;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies;

/// <summary>One case of a config: its model and its study. Both are built when they are first needed.</summary>
internal sealed class Case
{
    private readonly CaseConfig _caseConfig;
    private readonly CaseOutputs _outputs;

    public Case(CaseConfig caseConfig, ModuleCatalog catalog, FileSource files)
    {
        _caseConfig = caseConfig;
        Catalog = catalog;
        Files = files;
        Keys = Config.Bind<ConfigKeys>();
        _outputs = new CaseOutputs(this);
        StudyKeys = StudyKeys.Read(Config);
    }

    public string Name => _caseConfig.Name;

    public ConfigNode Config => _caseConfig.Config;

    public ConfigKeys Keys { get; }

    public bool HasModel => Keys.Modules.Count > 0;

    public Model Model => field ??= BuildModel();

    /// <summary>The model's, or the usual ones where there is no model.</summary>
    public UnitConversions Conversions => HasModel ? Model.Conversions : new UnitConversions();

    public ModuleCatalog Catalog { get; }

    public FileSource Files { get; }

    public StudyKeys StudyKeys { get; }

    /// <summary>On a worker, where searches with heavy modules start; null for a cold start.</summary>
    public SearchStart? SearchStart { get; init; }

    /// <summary>Shared with the cases that are derived from this one, or read beside it.</summary>
    public LastModel LastModel { get; init; } = new();

    /// <summary>The study, checked against the model.</summary>
    public IStudy Study => StudyIfPrepared ??= StudyKeys.Prepare(this);

    /// <summary>Null on a worker, unless it shares the master's case.</summary>
    public IStudy? StudyIfPrepared { get; private set; }

    /// <summary>The warnings that are known before the case runs, one of each cause.</summary>
    public IReadOnlyList<RunWarning> WarningsBeforeRun => field ??= FindWarningsBeforeRun();

    public ExpectedOutput ExpectedOutput => new(Name, [.. Study.TableNames], [.. Study.FileNames], HasFields);

    private bool HasFields => RunsOwnModel && Model.Quantities.Any(quantity => quantity.Kind == QuantityKind.Field);

    /// <summary>Whether the study runs this case's model as it stands, and not changed copies of it.</summary>
    private bool RunsOwnModel => HasModel && StudyKeys is not OuterStudyKeys;

    /// <summary>Finds every fault that can be found without running.</summary>
    /// <param name="further">Outputs that an outer study will make from the results.</param>
    public void Check(params IEnumerable<KeyValuePair<string, DerivedOutput>> further)
    {
        if (HasModel)
        {
            // Building the model checks it, and its faults are to come before the study's.
            _ = Model;
        }

        if (Study.OwnVariables is { } studyVariables)
        {
            _outputs.CheckNames([.. studyVariables, .. Model.Quantities.Select(Model.LabelOf)], further);
        }
    }

    /// <summary>This case with other values at some paths.</summary>
    public Case With(IEnumerable<KeyValuePair<string, ConfigNode>> overrides)
    {
        ConfigNode config = Config.Apply(overrides);
        if (config["sources"] is { } sources)
        {
            throw sources.Error(
                "a study cannot change 'sources', since their files are read before it starts. "
                    + "Give each value a case of its own, under \"cases\"."
            );
        }

        CaseConfig changed = ConfigFile.ReadFilesInto(Name, config, Files);
        return new Case(changed, Catalog, Files) { SearchStart = SearchStart, LastModel = LastModel };
    }

    public Case With(string path, ConfigNode value) => With([KeyValuePair.Create(path, value)]);

    /// <summary>This case with results whose names do not depend on some paths, which an outer study varies.</summary>
    public Case Varying(IEnumerable<string> paths)
    {
        KeyValuePair<string, ConfigNode>[] changes = [.. StudyKeys.KeepNames(this, [.. paths])];
        return changes.Length == 0 ? this : With(changes);
    }

    /// <summary>This case as a worker has it, which can read no file that a change names.</summary>
    public Case WithoutFiles() => new(new CaseConfig(Name, Config), Catalog, FileSource.None);

    /// <summary>Runs the study, and adds the config's <c>outputs</c> and <c>headline</c> to its result.</summary>
    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = await Study.RunAsync(context);
        if (result.Outcome == Outcome.Done && StudyKeys is not OuterStudyKeys)
        {
            _outputs.AddOutputs(result);
        }

        _outputs.AddHeadline(result);
        return result;
    }

    /// <summary>
    /// The stated keys without which a result would be the same. Each costs a run of the generic modules.
    /// </summary>
    public IEnumerable<RunWarning> FindIneffectiveKeys(StudyResult result, ProgressMonitor monitor)
    {
        if (!RunsOwnModel || result.Outcome != Outcome.Done)
        {
            return [];
        }

        return new IneffectiveKeys(Model, StudyKeys.Complete(Config), Catalog).Find(result.Rows, monitor);
    }

    private Model BuildModel()
    {
        if (StudyKeys is OuterStudyKeys outerStudy)
        {
            return outerStudy.Inner(this).Model;
        }

        return LastModel.Build(StudyKeys.Complete(Config), Catalog);
    }

    private List<RunWarning> FindWarningsBeforeRun()
    {
        List<RunWarning> warnings = [.. _caseConfig.Warnings];
        if (RunsOwnModel)
        {
            warnings.AddRange(ModelWarnings.Find(Model, StudyKeys.Complete(Config), Catalog));
        }

        if (HasModel && _caseConfig.ReplacedModules.Count > 0)
        {
            warnings.AddRange(FindSwapWarnings());
        }

        warnings.AddRange(Study.WarningsBeforeRun());
        return [.. warnings.DistinctBy(warning => warning.Cause)];
    }

    /// <summary>Compares the model with the one that it would be if no module had been swapped.</summary>
    private IEnumerable<RunWarning> FindSwapWarnings()
    {
        var replaced = _caseConfig.ReplacedModules.Where(module => Keys.Modules.ContainsKey(module.Key)).ToList();
        var undoSwaps = replaced.Select(module => KeyValuePair.Create($"modules.{module.Key}", module.Value));
        try
        {
            Model before = With(undoSwaps).Model;
            return new SwapChanges(before, Model, replaced.Select(module => module.Key)).Find();
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            // The earlier modules do not fit the rest of this case, so there is nothing to compare with.
            return [];
        }
    }
}
