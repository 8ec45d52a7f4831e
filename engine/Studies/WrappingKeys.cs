namespace CouplingEngine.Studies;

/// <summary>The keys of a study that runs another several times. The config's <c>outputs</c> belong to the inner one.</summary>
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
        const string Own = "study.";
        Case inner = Inner(studyCase);
        string[] within =
        [
            .. varied.Where(path => Overrides.Encloses(Own + "study", path)).Select(path => path[Own.Length..]),
        ];
        return inner
            .StudyKeys.KeepNames(inner, within)
            .Select(change => KeyValuePair.Create(Own + change.Key, change.Value));
    }

    /// <summary>A warning if a case or the command line has set a value that this study then replaces.</summary>
    /// <param name="key">The key of this study that does so.</param>
    public IEnumerable<RunWarning> WarnIfOverridden(Case studyCase, string path, string key)
    {
        if (Inner(studyCase).Config.At(path)?.Origin is { } origin && IsSetByItself(origin, path))
        {
            yield return new RunWarning(
                $"overridden: {path}",
                $"The value that is set for {path} has no effect: study.{key} replaces it. Remove one of them."
            );
        }
    }

    /// <summary>Whether a value has a change of its own, and did not come within a whole module or study that needs it as a placeholder.</summary>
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
