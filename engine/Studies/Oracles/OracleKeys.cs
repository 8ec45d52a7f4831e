using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The keys of the study <c>oracle</c>.</summary>
[Study(
    "oracle",
    "Splits the model at one quantity, "
        + "and lets a cutting-plane master find the best caps on it by asking the two sides as oracles."
)]
internal sealed class OracleKeys : GoalKeys
{
    [Description("the coupling vector: a quantity and the years in which the master sets it.")]
    public required CouplingKeys Coupling { get; init; }

    [Description(
        "For a scalar that a module gives, "
            + "the output in which it gives that scalar's derivative by the coupling quantity."
    )]
    public Dictionary<string, ConfigNode> Subgradients { get; init; } = [];

    [Description(
        "The gap at which to stop, as a share of the policy's cost against the run without caps. "
            + "By default 0.001, or 0.005 where the runs scatter about step responses."
    )]
    [Range(0, 1.0)]
    public double? Tolerance { get; init; }

    [Description("The gap at which to stop in any case, in the objective's unit.")]
    [Range(0, double.PositiveInfinity)]
    public double AbsoluteTolerance { get; init; } = 1e-6;

    [Description("The most oracle calls.")]
    [Range(1, 100_000)]
    public int MaxQueries { get; init; } = 1000;

    [Description("Vouches that the problem is convex in the master's coordinates, so that a closed gap is a proof.")]
    public bool Convex { get; init; }

    [Description(
        "Whether the master works on a response model that is fitted to the impact oracle and confirmed by it. "
            + "By default it does where that oracle has no gradient."
    )]
    public bool? WarmStart { get; init; }

    [Description(
        "Where the limits get their slopes. "
            + "By default from gradients if there are any, else from step responses for ten caps or more, "
            + "else from differences."
    )]
    public SlopeMethod Slopes { get; init; }

    [Description("How many step responses are measured near the answer. By default, three.")]
    [Range(1, 1000)]
    public int? StepResponses { get; init; }

    [Description("The step of finite differences, as a share of each cap's range.")]
    [Range(1e-9, 0.5)]
    public double DifferenceStep { get; init; } = 0.02;

    [Description("The pull of each query toward the best point so far.")]
    [Range(0, 1e6)]
    public double ProximalWeight { get; init; } = 1;

    public bool AsksForSteps => Slopes == SlopeMethod.StepResponses || StepResponses is not null;

    public override IStudy Prepare(Case studyCase)
    {
        if (AsksForSteps && WarmStart == false)
        {
            throw Error(
                "warm_start",
                "step responses give slopes to the response model, which this turns off. Remove one of the two."
            );
        }

        if (StepResponses is not null && Slopes == SlopeMethod.Differences)
        {
            throw Error(
                "step_responses",
                "'slopes' asks for differences, so no step response is measured. Remove one of the two."
            );
        }

        return new OracleStudy(studyCase, new Decomposition(studyCase.Model, this));
    }
}

/// <summary>How the slopes of the limits by the caps are found.</summary>
internal enum SlopeMethod
{
    /// <summary>Gradients if there are any, and else the cheaper of the other two.</summary>
    Auto,

    /// <summary>A few runs in all, each with one cap and all later ones moved.</summary>
    StepResponses,

    /// <summary>A run for each cap.</summary>
    Differences,
}
