using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The best policy of a diagram, and what follows from it.</summary>
/// <param name="Losses">The distribution of the loss.</param>
internal sealed record SolvedDiagram(Policy Policy, List<Rule> Rules, Lottery Losses)
{
    public static IReadOnlyList<double> Percentiles { get; } = [10, 50, 90];

    /// <summary>What is minimized: the expected loss or, with risk aversion, its certainty equivalent.</summary>
    public double Loss => Policy.Loss;

    /// <summary>The options that the first decision may take, as text.</summary>
    public string FirstChoice =>
        string.Join(
            " or ",
            Rules.Where(rule => rule.Decision == Rules[0].Decision).Select(rule => rule.Choice).Distinct()
        );

    public double[] LossPercentiles => Losses.Quantiles(Percentiles.Select(percentile => percentile / 100));

    /// <summary>Null if every policy is ruled out.</summary>
    /// <param name="resolution">The most losses to keep apart.</param>
    public static SolvedDiagram? Of(InfluenceDiagram diagram, CancellationToken cancellation, int resolution = 1)
    {
        if (Elimination.Solve(diagram, cancellation) is not { IsFeasible: true } policy)
        {
            return null;
        }

        var prospects = new PolicyEvaluation(policy, [], resolution);
        return new SolvedDiagram(
            policy,
            Numerics.Decisions.PolicyRules.FromPolicy(policy, prospects),
            prospects.Branches[0].Lottery
        );
    }

    public double ChanceOf(DiscreteVariable decision, int option) =>
        Rules.Where(rule => rule.Decision == decision && rule.Option == option).Sum(rule => rule.Probability);

    public bool ActsLike(SolvedDiagram other) =>
        Rules.Select(rule => rule.ToString()).SequenceEqual(other.Rules.Select(rule => rule.ToString()));
}
