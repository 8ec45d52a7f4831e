using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The best policy of a diagram, and what follows from it.</summary>
/// <param name="Losses">The distribution of the loss.</param>
internal sealed record SolvedDiagram(Policy Policy, List<Rule> Rules, Lottery Losses)
{
    /// <summary>The resolution at which only the mean of <see cref="Losses"/> is kept.</summary>
    public const int MeansOnly = 1;

    /// <summary>The percentiles of the loss that are reported.</summary>
    public static IReadOnlyList<double> Percentiles { get; } = [10, 50, 90];

    /// <summary>What is minimized: the expected loss or, with risk aversion, its certainty equivalent.</summary>
    public double Loss => Policy.Loss;

    /// <summary>The options that the first decision may take, such as "wait or abate".</summary>
    public string FirstChoice
    {
        get
        {
            IEnumerable<Rule> firstRules = Rules.Where(rule => rule.Decision == Rules[0].Decision);
            return string.Join(" or ", firstRules.Select(rule => rule.Choice).Distinct());
        }
    }

    /// <summary>The loss at each of <see cref="Percentiles"/>.</summary>
    public double[] LossPercentiles => Losses.Quantiles(Percentiles.Select(percentile => percentile / 100));

    private IEnumerable<string> RulesAsText => Rules.Select(rule => rule.ToString());

    /// <summary>Finds the best policy. Null if every policy is ruled out.</summary>
    /// <param name="resolution">The most losses to keep apart.</param>
    public static SolvedDiagram? Solve(InfluenceDiagram diagram, int resolution, CancellationToken cancellation)
    {
        if (Elimination.Solve(diagram, cancellation) is not { IsFeasible: true } policy)
        {
            return null;
        }

        // With no variables kept apart, there is one branch, which holds all the losses.
        var evaluation = new PolicyEvaluation(policy, kept: [], resolution);
        List<Rule> rules = Numerics.Decisions.PolicyRules.FromPolicy(policy, evaluation);
        return new SolvedDiagram(policy, rules, evaluation.Branches[0].Lottery);
    }

    /// <summary>The probability that the policy comes to take an option.</summary>
    public double ChoiceProbability(DiscreteVariable decision, int option) =>
        Rules.Where(rule => rule.Decision == decision && rule.Option == option).Sum(rule => rule.Probability);

    public bool HasSameRulesAs(SolvedDiagram other) => RulesAsText.SequenceEqual(other.RulesAsText);
}
