using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The best policy as a tree. It forks only where what is seen changes a choice, and stops before it grows too wide to read.</summary>
internal sealed class PolicyTree
{
    private const int MostCombinations = 200,
        MostLeaves = 24,
        MostOutcomes = 12;

    private readonly InfluenceDiagram _diagram;
    private readonly DiscreteVariable[] _levels;
    private readonly int _lastDecision;

    private PolicyTree(InfluenceDiagram diagram, DiscreteVariable[] levels) =>
        (_diagram, _levels, _lastDecision) = (
            diagram,
            levels,
            Array.FindLastIndex(levels, level => diagram.ChanceOf(level) is null)
        );

    public static Chart Of(SolvedDiagram best)
    {
        InfluenceDiagram diagram = best.Policy.Diagram;
        HashSet<DiscreteVariable> heeded =
        [
            .. best.Rules.SelectMany(rule => rule.When).Select(condition => condition.Variable),
        ];
        DiscreteVariable[] chances = [.. diagram.Chances.Select(chance => chance.Variable)];
        DiscreteVariable[] story =
        [
            .. diagram
                .Decisions.SelectMany(decision => decision.Observes.Where(heeded.Contains).Append(decision.Variable))
                .Distinct(),
        ];

        // A small problem is shown to its outcomes.
        DiscreteVariable[] levels =
            DiscreteVariable.CountCombinations(chances) <= MostOutcomes
                ? [.. story.Union(chances)]
                :
                [
                    .. story.TakeWhile(
                        (_, level) =>
                            DiscreteVariable.CountCombinations(story[..(level + 1)].Intersect(chances))
                            <= MostCombinations
                    ),
                ];
        Branch[] branches = [.. new PolicyEvaluation(best.Policy, levels).Branches];
        Fork root = new PolicyTree(diagram, levels).Grow(branches, 0);
        while (root.Leaves > MostLeaves)
        {
            // Back to the decision before.
            levels = levels[..(Array.FindLastIndex(levels[..^1], level => !chances.Contains(level)) + 1)];
            root = new PolicyTree(diagram, levels).Grow(branches, 0);
        }

        var picture = new Diagram([], []);
        Draw(root, picture);
        return new Chart("Policy tree")
        {
            Caption =
                "The best choices, with the probability of each branch and the expected loss at its end."
                + (levels.Length < story.Length ? " Later decisions are left out; the rules have them all." : ""),
            Diagram = picture,
        };
    }

    private static double ProbabilityOf(IEnumerable<Branch> branches) =>
        branches.Sum(branch => branch.Lottery.Probability);

    private static string Draw(Fork fork, Diagram picture)
    {
        string id = $"{picture.Nodes.Count}";
        picture.Nodes.Add(fork.Node with { Id = id });
        foreach (var (label, next) in fork.Next)
        {
            picture.Arrows.Add(new DiagramArrow(id, Draw(next, picture), label));
        }

        return id;
    }

    private Fork Grow(Branch[] branches, int level)
    {
        if (level == _levels.Length)
        {
            double loss =
                branches.Sum(branch => branch.Lottery.Probability * branch.Lottery.Mean) / ProbabilityOf(branches);
            return new Fork(new DiagramNode("", $"{loss:G4}", NodeShape.Plain), [], "");
        }

        DiscreteVariable variable = _levels[level];
        if (_diagram.ChanceOf(variable) is null)
        {
            string option = variable.States[branches[0].States[level]];
            Fork next = Grow(branches, level + 1);
            return new Fork(
                new DiagramNode("", option, NodeShape.Box, variable.Name),
                [("", next)],
                $"{option} {next.Choices}"
            );
        }

        var alike = branches
            .GroupBy(branch => branch.States[level])
            .OrderBy(state => state.Key)
            .GroupBy(state => level > _lastDecision ? $"{state.Key}" : Grow([.. state], level + 1).Choices)
            .Select(states =>
                (
                    Seen: new Condition(variable, [.. states.Select(state => state.Key)]).Alternatives,
                    Choices: states.Key,
                    Branches: states.SelectMany(state => state).ToArray()
                )
            )
            .ToList();
        return alike.Count == 1
            ? Grow(branches, level + 1)
            : new Fork(
                new DiagramNode("", variable.Name, NodeShape.Ellipse),
                [
                    .. alike.Select(way =>
                        (
                            $"{way.Seen} ({ProbabilityOf(way.Branches) / ProbabilityOf(branches):G3})",
                            Grow(way.Branches, level + 1)
                        )
                    ),
                ],
                level > _lastDecision
                    ? ""
                    : $"{variable}({string.Join(", ", alike.Select(way => $"{way.Seen}: {way.Choices}"))})"
            );
    }

    /// <param name="Choices">A text that is the same for forks after which the policy acts alike.</param>
    private sealed record Fork(DiagramNode Node, List<(string Label, Fork Fork)> Next, string Choices)
    {
        public int Leaves => Math.Max(1, Next.Sum(next => next.Fork.Leaves));
    }
}
