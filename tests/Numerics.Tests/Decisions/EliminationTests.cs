using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Numerics.Tests.Decisions;

public class EliminationTests
{
    private const double Rounding = 1e-10;

    private static IEnumerable<RandomDiagram> Problems =>
        Enumerable.Range(0, 500).Select(seed => new RandomDiagram(seed));

    [Fact]
    public void The_least_loss_is_that_of_brute_force()
    {
        Assert.All(Problems, problem =>
            Assert.Equal(problem.LeastLoss(), Elimination.Solve(problem.Diagram).Loss, Rounding)
        );
        Assert.InRange(Problems.Count(problem => Elimination.Solve(problem.Diagram).IsFeasible), 200, 490);
    }

    [Fact]
    public void Obeying_the_rules_gives_the_least_loss_and_the_risk_profile()
    {
        Assert.All(Problems, AssertRulesAgree);

        static void AssertRulesAgree(RandomDiagram problem)
        {
            if (Elimination.Solve(problem.Diagram) is not { IsFeasible: true } policy)
            {
                return;
            }

            var evaluation = new PolicyEvaluation(policy, [], PolicyEvaluation.FineResolution);
            List<LotteryOutcome> leaves = problem.LeavesUnder(PolicyRules.FromPolicy(policy, evaluation));
            double aversion = problem.Diagram.RiskAversion;
            double mean = leaves.Sum(leaf => leaf.Probability * leaf.Loss);
            double disutility = leaves.Sum(leaf => leaf.Probability * Math.Exp(aversion * leaf.Loss));
            double certaintyEquivalent = aversion == 0 ? mean : Math.Log(disutility) / aversion;
            Assert.Equal(policy.Loss, certaintyEquivalent, Rounding);

            Lottery lottery = Assert.Single(evaluation.Branches).Lottery;
            Assert.Equal(mean, lottery.Mean, Rounding);

            double ProbabilityUpTo(double loss) =>
                leaves.Where(leaf => leaf.Loss <= loss + Rounding).Sum(leaf => leaf.Probability);
            Assert.All(lottery.RiskProfile(), step =>
                Assert.Equal(ProbabilityUpTo(step.Loss), step.Probability, Rounding)
            );
        }
    }

    [Fact]
    public void The_canonical_form_changes_nothing_and_seeing_its_copies_never_hurts() =>
        Assert.All(
            Problems.Where(problem => problem.Diagram is { Decisions.Length: <= 2, Chances: [_, ..] }),
            problem =>
            {
                var form = new CanonicalForm(problem.Diagram);
                Counterfactual[] copies = form.MakeObservableBefore(0, problem.Diagram.Chances[^1].Variable);
                double loss = Elimination.Solve(problem.Diagram).Loss;
                if (copies.Length <= 3)
                {
                    Assert.Equal(loss, Elimination.Solve(form.Diagram).Loss, Rounding);
                    InfluenceDiagram informed = form.Diagram.Observing(0, copies.Select(copy => copy.Variable));
                    Assert.True(Elimination.Solve(informed).Loss <= loss + Rounding);
                }
            }
        );

    [Fact]
    public void Clairvoyance_reaches_through_a_cause_that_the_decision_affects()
    {
        DiscreteVariable act = new("act", ["a", "b"]);
        DiscreteVariable cause = new("cause", ["0", "1"]);
        DiscreteVariable effect = new("effect", ["0", "1"]);
        var form = new CanonicalForm(
            new InfluenceDiagram(
                [new Decision(act, [])],
                [
                    new Chance(new Factor([act, cause], [0.5, 0.5, 0.8, 0.2])),
                    new Chance(new Factor([cause, effect], [0.9, 0.1, 0.3, 0.7])),
                ],
                [new Factor([effect], [0, 1])]
            )
        );
        DiscreteVariable[] copies = [.. form.MakeObservableBefore(0, effect).Select(copy => copy.Variable)];

        // A clairvoyant loses only if the effect would follow under both options.
        Assert.Equal(
            (0.5 * 0.1 + 0.5 * 0.7) * (0.8 * 0.1 + 0.2 * 0.7),
            Elimination.Solve(form.Diagram.Observing(0, copies)).Loss,
            Rounding
        );
    }

    [Fact]
    public void A_chain_of_twenty_stages_matches_backward_induction()
    {
        var random = new Random(20);
        List<Decision> decisions = [];
        List<Chance> chances = [];
        List<Factor> losses = [];
        for (int stage = 0; stage < 20; stage++)
        {
            DiscreteVariable act = new($"act_{stage}", ["a", "b", "c"]);
            DiscreteVariable state = new($"state_{stage}", ["a", "b", "c"]);
            DiscreteVariable[] before = [.. chances.TakeLast(1).Select(chance => chance.Variable)];
            Factor weights = Factor.Tabulate("", [.. before, act, state], _ => random.NextDouble());
            decisions.Add(new Decision(act, before));
            chances.Add(RandomDiagram.NormalizedChance(weights, state.StateCount));
            losses.Add(Factor.Tabulate("", [act, state], _ => random.NextDouble()));
        }

        double expected = BackwardInduction(chances, losses);

        Policy policy = Elimination.Solve(new InfluenceDiagram([.. decisions], [.. chances], [.. losses]));
        var evaluation = new PolicyEvaluation(policy, [], PolicyEvaluation.FineResolution);

        Assert.Equal(expected, policy.Loss, Rounding);
        Assert.Equal(expected, evaluation.Branches[0].Lottery.Mean, Rounding);
    }

    /// <summary>The least expected loss of a chain whose stages have three acts and three states each.</summary>
    private static double BackwardInduction(List<Chance> chances, List<Factor> losses)
    {
        double[] lossToGo = new double[3];
        for (int stage = chances.Count - 1; stage >= 0; stage--)
        {
            IEnumerable<double[]> byEarlierState = chances[stage].Probabilities.Values.Chunk(9);
            lossToGo =
            [
                .. byEarlierState.Select(probabilities => LossOfBestAct(probabilities, losses[stage], lossToGo)),
            ];
        }

        return lossToGo[0];
    }

    private static double LossOfBestAct(double[] probabilities, Factor loss, double[] lossToGo)
    {
        double WeightedLoss(int act, int state) =>
            probabilities[3 * act + state] * (loss.Values[3 * act + state] + lossToGo[state]);
        double ExpectedLoss(int act) => Enumerable.Range(0, 3).Sum(state => WeightedLoss(act, state));

        return Enumerable.Range(0, 3).Min(ExpectedLoss);
    }
}
