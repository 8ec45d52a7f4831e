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
    public void Obeying_the_rules_gives_the_least_loss_and_the_risk_profile() => Assert.All(Problems, problem =>
        {
            if (Elimination.Solve(problem.Diagram) is not { IsFeasible: true } policy)
            {
                return;
            }

            var prospects = new PolicyEvaluation(policy, [], PolicyEvaluation.FineResolution);
            List<LotteryOutcome> leaves = problem.LeavesUnder(PolicyRules.FromPolicy(policy, prospects));
            double aversion = problem.Diagram.RiskAversion,
                mean = leaves.Sum(leaf => leaf.Probability * leaf.Loss);
            Assert.Equal(
                policy.Loss,
                aversion == 0
                    ? mean
                    : Math.Log(leaves.Sum(leaf => leaf.Probability * Math.Exp(aversion * leaf.Loss))) / aversion,
                Rounding
            );

            Lottery lottery = Assert.Single(prospects.Branches).Lottery;
            Assert.Equal(mean, lottery.Mean, Rounding);
            Assert.All(lottery.RiskProfile(), step =>
                Assert.Equal(
                    leaves.Where(leaf => leaf.Loss <= step.Loss + Rounding).Sum(leaf => leaf.Probability),
                    step.Probability,
                    Rounding
                )
            );
        });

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
                    Assert.True(
                        Elimination.Solve(form.Diagram.Observing(0, copies.Select(copy => copy.Variable))).Loss
                            <= loss + Rounding
                    );
                }
            }
        );

    [Fact]
    public void Clairvoyance_reaches_through_a_cause_that_the_decision_affects()
    {
        DiscreteVariable act = new("act", ["a", "b"]),
            cause = new("cause", ["0", "1"]),
            effect = new("effect", ["0", "1"]);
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
        (List<Decision> decisions, List<Chance> chances, List<Factor> losses) = ([], [], []);
        for (int stage = 0; stage < 20; stage++)
        {
            DiscreteVariable act = new($"act_{stage}", ["a", "b", "c"]),
                state = new($"state_{stage}", ["a", "b", "c"]);
            DiscreteVariable[] before = [.. chances.TakeLast(1).Select(chance => chance.Variable)];
            Factor weights = Factor.Tabulate("", [.. before, act, state], _ => random.NextDouble());
            decisions.Add(new Decision(act, before));
            chances.Add(
                new Chance(
                    weights with
                    {
                        Values =
                        [
                            .. weights.Values.Chunk(3).SelectMany(row => row.Select(weight => weight / row.Sum())),
                        ],
                    }
                )
            );
            losses.Add(Factor.Tabulate("", [act, state], _ => random.NextDouble()));
        }

        double[] toGo = Enumerable
            .Range(0, 20)
            .Reverse()
            .Aggregate(new double[3], (later, stage) =>
                [
                    .. chances[stage]
                        .Probabilities.Values.Chunk(9)
                        .Select(rows =>
                            Enumerable
                                .Range(0, 3)
                                .Min(act =>
                                    Enumerable
                                        .Range(0, 3)
                                        .Sum(state =>
                                            rows[3 * act + state]
                                            * (losses[stage].Values[3 * act + state] + later[state])
                                        )
                                )
                        ),
                ]
            );
        Policy policy = Elimination.Solve(new InfluenceDiagram([.. decisions], [.. chances], [.. losses]));
        Assert.Equal(toGo[0], policy.Loss, Rounding);
        Assert.Equal(
            toGo[0],
            new PolicyEvaluation(policy, [], PolicyEvaluation.FineResolution).Branches[0].Lottery.Mean,
            Rounding
        );
    }
}
