using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Studies;

/// <summary>
/// The keys of a study that runs another several times. The config's <c>outputs</c> belong to the inner one.
/// </summary>
internal abstract class OuterStudyKeys : StudyKeys
{
    [Description("The study to run each time. Without one, the model is simulated.")]
    public ConfigNode? Study { get; init; }

    /// <summary>The case with the inner study in place of this one.</summary>
    public Case Inner(Case studyCase) => studyCase.With("study", Study ?? ConfigNode.Null(studyCase.Config.Origin));

    public override IEnumerable<KeyValuePair<string, ConfigNode>> KeepNames(
        Case studyCase,
        IReadOnlyCollection<string> varied
    )
    {
        // What is study.study.x to this case is study.x to the inner one.
        const string Prefix = "study.";
        Case inner = Inner(studyCase);
        var withinInnerStudy = varied.Where(path => Overrides.Encloses(Prefix + "study", path));
        string[] innerPaths = [.. withinInnerStudy.Select(path => path[Prefix.Length..])];

        var innerChanges = inner.StudyKeys.KeepNames(inner, innerPaths);
        return innerChanges.Select(change => KeyValuePair.Create(Prefix + change.Key, change.Value));
    }

    /// <summary>A warning if a case or the command line has set a value that this study then replaces.</summary>
    /// <param name="key">The key of this study that does so.</param>
    public IEnumerable<RunWarning> WarnIfOverridden(Case studyCase, string path, string key)
    {
        ConfigNode config = Inner(studyCase).Config;
        Origin? origin = config.ValueAt(path)?.Origin;
        if (origin is not null && IsSetByItself(origin, path) && !CameWithFormula(config, origin, path))
        {
            yield return new RunWarning(
                $"overridden: {path}",
                $"The value that is set for {path} has no effect: study.{key} replaces it. Remove one of them."
            );
        }
    }

    /// <summary>A formula has to state each of its constants, be it varied or not.</summary>
    private static bool CameWithFormula(ConfigNode config, Origin origin, string path)
    {
        if (path.Split('.') is not ["modules", var module, _])
        {
            return false;
        }

        Origin? formula = config.ValueAt($"modules.{module}.{FormulaEntry.Key}")?.Origin;
        string entry = origin.Path[..(origin.Path.LastIndexOf('.') + 1)];
        return formula?.Source == origin.Source && formula.Path == entry + FormulaEntry.Key;
    }

    /// <summary>
    /// Whether a value has a change of its own. One that came within a whole module or study may be only a placeholder.
    /// </summary>
    private bool IsSetByItself(Origin origin, string path)
    {
        Origin study = NodeOf("").Origin;
        bool isChange =
            origin.Source == Overrides.CommandLine || origin.Path.StartsWith("cases", StringComparison.Ordinal);
        bool cameWithStudy =
            origin.Source == study.Source && origin.Path.StartsWith(study.Path, StringComparison.Ordinal);
        return isChange && !cameWithStudy && origin.Path.Contains(path);
    }
}
