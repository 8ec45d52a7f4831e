using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Oracles;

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

    [Description(
        "Keys of modules, each with the output that replaces it after every solution until the two agree, "
            + """as Negishi weights do: { "economy.welfare_weight": "negishi_weight" }."""
    )]
    public Dictionary<string, string> Iterate { get; init; } = [];

    [Description("The most steps that the solver may take.")]
    [Range(1, 1_000_000)]
    public int? MaxIterations { get; init; }

    [Description(
        "Where modules without gradients get their slopes. "
            + "By default from a response model, and from differences if that is no guide to a smooth module."
    )]
    public SlopeMethod Slopes { get; init; }

    [Description(
        "The promised gain at which a response model has converged, as a share of what the policy costs. "
            + "By default 0.00001, and from 0.0002 to 0.005 for a noisy module."
    )]
    [Range(1e-12, 1.0)]
    public double? Tolerance { get; init; }

    [Description("How many responses to each input are measured near the answer, at least. By default, three or four.")]
    [Range(1, 1000)]
    public int? StepResponses { get; init; }

    [Description("The most real runs that a response model may take. By default, 300.")]
    [Range(1, 1_000_000)]
    public int? MaxRuns { get; init; }

    public SearchKeys ForSearch => new(Tolerance, StepResponses, MaxIterations, MaxRuns);

    /// <summary>The stated keys that only a response model has a use for.</summary>
    public IEnumerable<string> StatedSearchKeys()
    {
        (string Key, bool IsStated)[] keys =
        [
            ("tolerance", Tolerance is not null),
            ("step_responses", StepResponses is not null),
            ("max_runs", MaxRuns is not null),
        ];
        return keys.Where(key => key.IsStated).Select(key => key.Key);
    }

    public override IStudy Prepare(Case studyCase)
    {
        if (First is not null)
        {
            return new TwoStageStudy(studyCase, First);
        }

        if (Iterate.Count > 0)
        {
            return new IteratedStudy(studyCase, NodeOf("iterate"));
        }

        Limit[] ofPlainModules = [.. ResolveLimits(studyCase.Model).Where(PolicyQuestion.IsOfPlainModule)];
        Case matching = AreaLimits.WithMatchingShares(studyCase, ofPlainModules);
        return new OptimizeStudy(matching, (OptimizeKeys)matching.StudyKeys)
        {
            HasChangedShare = matching != studyCase,
        };
    }
}
