namespace CouplingEngine.Studies.Compare;

[Study(
    "compare",
    "Runs a study twice, and gives the differences and the net benefit of the first run over the second."
)]
internal sealed class CompareKeys : OuterStudyKeys
{
    [Description("what differs in the run to compare with, written like a case.")]
    public required ConfigNode Against { get; init; }

    [Description("The scalar whose gain is the benefit.")]
    public string Welfare { get; init; } = SharedQuantities.Welfare;

    [Description("The year in whose consumption the benefit is counted. By default, the first.")]
    public int? ValuedIn { get; init; }

    public override IStudy Prepare(Case studyCase) => new CompareStudy(studyCase, this);
}
