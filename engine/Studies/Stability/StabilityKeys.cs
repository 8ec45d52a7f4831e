namespace CouplingEngine.Studies.Stability;

[Study(
    "stability",
    "Gives the eigenvalues of the model's step: whether a disturbance of its path dies out, and how fast."
)]
internal sealed class StabilityKeys : StudyKeys
{
    [Description("The year in which the step begins. By default, the middle of the run.")]
    public int? Year { get; init; }

    public override IStudy Prepare(Case studyCase) => new StabilityStudy(studyCase.Model, this);
}
