using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>The keys of the study <c>game</c>.</summary>
[Study(
    "game",
    "Finds the Nash equilibrium of players that each set their own controls for their own objective, "
        + "alone or in a coalition, and searches for stable coalitions."
)]
internal sealed class GameKeys : GoalKeys
{
    [Description("The dimension whose labels are the players. By default, that of the objective.")]
    public string? Players { get; init; }

    [Description("The players that act as one, for the sum of their objectives. All others play alone.")]
    public string[] Coalition { get; init; } = [];

    [Description("Whether to solve the game for every coalition, and find the stable ones.")]
    public bool Search { get; init; }

    [Description(
        "With heavy modules, the change between two real runs that counts as none, "
            + "as a share of what their inputs are worth. By default 0.00001, and 0.0003 for a noisy module."
    )]
    [Range(1e-12, 1.0)]
    public double? Tolerance { get; init; }

    [Description("The most real runs that heavy modules may take. By default, 300.")]
    [Range(1, 1_000_000)]
    public int? MaxRuns { get; init; }

    public override IStudy Prepare(Case studyCase) => new GameStudy(studyCase, this);
}
