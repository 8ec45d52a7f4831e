namespace CouplingEngine.Studies;

/// <summary>The keys of a study that runs another several times. The config's <c>outputs</c> belong to the inner one.</summary>
internal abstract class WrappingKeys : StudyKeys
{
    [Description("The study to run each time. Without one, the model is simulated.")]
    public ConfigNode? Study { get; init; }

    /// <summary>The case with the inner study in place of this one.</summary>
    public Case Inner(Case subject) => subject.With("study", Study ?? ConfigNode.Null(subject.Config.Origin));
}
