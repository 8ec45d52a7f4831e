namespace CouplingEngine.Studies.Decide;

/// <summary>The keys of the study <c>decide</c>: an influence diagram, and the analyses to make of it.</summary>
[Study(
    "decide",
    "Finds the policy of least expected loss in an influence diagram, and what information and control are worth."
)]
internal sealed class DecideKeys : StudyKeys
{
    [Description("the nodes of the diagram, by name.")]
    public required Dictionary<string, NodeKeys> Nodes { get; init; }

    [Description("the value nodes whose sum is the loss.")]
    public required string[] Minimize { get; init; }

    [Description("The unit of the loss.")]
    public string Unit { get; init; } = "1";

    [Description(
        """What no policy may risk: sequences such as { "first": "wait", "second": ["wait", "slow"] }, """
            + """or formulas such as "warming > 3"."""
    )]
    public ConfigNode[] RuledOut { get; init; } = [];

    [Description("The constant absolute risk aversion, per unit of loss.")]
    [Range(0, double.PositiveInfinity)]
    public double RiskAversion { get; init; }

    [Description("Observations and forecasts to put a value on, under names of your choice.")]
    public Dictionary<string, InformationKeys> Information { get; init; } = [];

    [Description("Chance nodes for which to value every scheme of learning them before one decision or another.")]
    public string[] Learning { get; init; } = [];

    [Description("Chance nodes for which to value making each state certain.")]
    public string[] Control { get; init; } = [];

    [Description(
        """Variations to solve as well: for each, the paths within 'nodes' to change, """
            + """such as "outcome.probabilities", and their new values."""
    )]
    public Dictionary<string, ConfigNode> WhatIf { get; init; } = [];

    [Description("Whether to solve again with each number that has a range at its low and its high value.")]
    public bool Tornado { get; init; } = true;

    [Description("Whether to rank the chance nodes by putting all others, and then each alone, at their means.")]
    public bool EventSensitivity { get; init; }

    public override IStudy Prepare(Case studyCase) => new DecideStudy(studyCase, this);
}
