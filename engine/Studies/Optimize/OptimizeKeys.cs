namespace CouplingEngine.Studies.Optimize;

/// <summary>The keys of the study <c>optimize</c>.</summary>
[Study(
    "optimize",
    "Finds the best controls of the whole model as one problem, "
        + "with the multipliers of its limits and the social cost of carbon."
)]
internal sealed class OptimizeKeys : GoalKeys
{
    [Description("An optimization that comes first, and settles a control for this one.")]
    public FirstStageKeys? First { get; init; }

    [Description("The most steps that the solver may take.")]
    [Range(1, 1_000_000)]
    public int? MaxIterations { get; init; }

    public override IStudy Prepare(Case studyCase) =>
        First is null ? new OptimizeStudy(studyCase.Model, this) : new TwoStageStudy(studyCase, First);
}
