using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// Draws the best policy as a tree. It forks only where what is observed changes a choice, and stops before it grows
/// too wide to read.
/// </summary>
internal sealed class PolicyTree
{
    /// <summary>The most combinations of observed states to follow through the policy.</summary>
    private const int MaxObservedCombinations = 200;

    private const int MaxLeaves = 24;

    /// <summary>
    /// A problem with at most this many combinations of chance states is drawn through to its outcomes.
    /// </summary>
    private const int MaxOutcomes = 12;

    private readonly InfluenceDiagram _diagram;

    /// <summary>The variable of each level of the tree, from the root.</summary>
    private readonly DiscreteVariable[] _levels;

    private readonly int _lastDecisionLevel;

    private PolicyTree(InfluenceDiagram diagram, DiscreteVariable[] levels)
    {
        _diagram = diagram;
        _levels = levels;
        _lastDecisionLevel = Array.FindLastIndex(levels, IsDecision);
    }

    public static Chart Draw(SolvedDiagram best)
    {
        InfluenceDiagram diagram = best.Policy.Diagram;
        DiscreteVariable[] chances = [.. diagram.Chances.Select(chance => chance.Variable)];
        DiscreteVariable[] timeline = TimelineOf(best);
        DiscreteVariable[] levels = ChooseLevels(timeline, chances);
        Branch[] branches = [.. new PolicyEvaluation(best.Policy, kept: levels).Branches];

        Subtree root = new PolicyTree(diagram, levels).Build(branches, level: 0);
        while (root.LeafCount > MaxLeaves)
        {
            int previousDecision = Array.FindLastIndex(levels[..^1], variable => !chances.Contains(variable));
            levels = levels[..(previousDecision + 1)];
            root = new PolicyTree(diagram, levels).Build(branches, level: 0);
        }

        var picture = new Diagram(Nodes: [], Arrows: []);
        AddToPicture(root, picture);
        string omission =
            levels.Length < timeline.Length ? " Later decisions are left out; the rules have them all." : "";
        return new Chart("Policy tree")
        {
            Caption =
                "The best choices, with the probability of each branch and the expected loss at its end." + omission,
            Diagram = picture,
        };
    }

    /// <summary>
    /// The decisions in their order, each after those of its observations on which some rule depends.
    /// </summary>
    private static DiscreteVariable[] TimelineOf(SolvedDiagram best)
    {
        IEnumerable<Condition> conditions = best.Rules.SelectMany(rule => rule.When);
        HashSet<DiscreteVariable> relevant = [.. conditions.Select(condition => condition.Variable)];
        List<DiscreteVariable> timeline = [];
        foreach (Decision decision in best.Policy.Diagram.Decisions)
        {
            timeline.AddRange(decision.Observes.Where(relevant.Contains));
            timeline.Add(decision.Variable);
        }

        return [.. timeline.Distinct()];
    }

    private static DiscreteVariable[] ChooseLevels(DiscreteVariable[] timeline, DiscreteVariable[] chances)
    {
        if (DiscreteVariable.CountCombinations(chances) <= MaxOutcomes)
        {
            return [.. timeline.Union(chances)];
        }

        for (int level = 0; level < timeline.Length; level++)
        {
            IEnumerable<DiscreteVariable> observed = timeline[..(level + 1)].Intersect(chances);
            if (DiscreteVariable.CountCombinations(observed) > MaxObservedCombinations)
            {
                return timeline[..level];
            }
        }

        return timeline;
    }

    /// <returns>The id of the subtree's root in the picture.</returns>
    private static string AddToPicture(Subtree subtree, Diagram picture)
    {
        string id = $"{picture.Nodes.Count}";
        picture.Nodes.Add(subtree.Root with { Id = id });
        foreach (Edge edge in subtree.Edges)
        {
            string childId = AddToPicture(edge.Child, picture);
            picture.Arrows.Add(new DiagramArrow(id, childId, edge.Label));
        }

        return id;
    }

    private static double ProbabilityOf(Branch[] branches) => branches.Sum(branch => branch.Lottery.Probability);

    private bool IsDecision(DiscreteVariable variable) => _diagram.ChanceOf(variable) is null;

    /// <summary>The tree from one level on, for the branches that lead there.</summary>
    private Subtree Build(Branch[] branches, int level)
    {
        if (level == _levels.Length)
        {
            return BuildLeaf(branches);
        }

        return IsDecision(_levels[level]) ? BuildDecision(branches, level) : BuildChance(branches, level);
    }

    private static Subtree BuildLeaf(Branch[] branches)
    {
        double weightedLoss = branches.Sum(branch => branch.Lottery.Probability * branch.Lottery.Mean);
        double expectedLoss = weightedLoss / ProbabilityOf(branches);
        var leaf = new DiagramNode(Id: "", $"{expectedLoss:G4}", NodeShape.Plain);
        return new Subtree(leaf, Edges: [], Choices: "");
    }

    private Subtree BuildDecision(Branch[] branches, int level)
    {
        DiscreteVariable decision = _levels[level];
        string option = decision.States[branches[0].States[level]];
        Subtree child = Build(branches, level + 1);
        var box = new DiagramNode(Id: "", option, NodeShape.Box, decision.Name);
        return new Subtree(box, [new Edge(Label: "", child)], Choices: $"{option} {child.Choices}");
    }

    private Subtree BuildChance(Branch[] branches, int level)
    {
        List<StateGroup> groups = GroupStates(branches, level);
        if (groups.Count == 1)
        {
            return Build(branches, level + 1);
        }

        List<Edge> edges = [];
        foreach (StateGroup group in groups)
        {
            double probability = ProbabilityOf(group.Branches) / ProbabilityOf(branches);
            edges.Add(new Edge($"{group.States} ({probability:G3})", Build(group.Branches, level + 1)));
        }

        DiscreteVariable chance = _levels[level];
        string choicesByState = string.Join(", ", groups.Select(group => $"{group.States}: {group.Choices}"));
        string choices = level > _lastDecisionLevel ? "" : $"{chance}({choicesByState})";
        return new Subtree(new DiagramNode(Id: "", chance.Name, NodeShape.Ellipse), edges, choices);
    }

    /// <summary>
    /// Puts together the states of a chance variable after which the policy chooses alike. After the last decision each
    /// state stands alone.
    /// </summary>
    private List<StateGroup> GroupStates(Branch[] branches, int level)
    {
        var byState = branches.GroupBy(branch => branch.States[level]).OrderBy(state => state.Key);
        List<StateGroup> groups = [];
        foreach (var alike in byState.GroupBy(ChoicesAfter))
        {
            var condition = new Condition(_levels[level], [.. alike.Select(state => state.Key)]);
            Branch[] merged = [.. alike.SelectMany(state => state)];
            groups.Add(new StateGroup(condition.Alternatives, Choices: alike.Key, merged));
        }

        return groups;

        string ChoicesAfter(IGrouping<int, Branch> state) =>
            level > _lastDecisionLevel ? $"{state.Key}" : Build([.. state], level + 1).Choices;
    }

    /// <param name="Root">It gets its id when it is added to the picture.</param>
    /// <param name="Choices">A text that is the same for subtrees in which the policy chooses alike.</param>
    private sealed record Subtree(DiagramNode Root, List<Edge> Edges, string Choices)
    {
        public int LeafCount => Math.Max(1, Edges.Sum(edge => edge.Child.LeafCount));
    }

    private sealed record Edge(string Label, Subtree Child);

    /// <summary>States of a chance variable that share one edge.</summary>
    /// <param name="States">In words, such as "low or medium".</param>
    private sealed record StateGroup(string States, string Choices, Branch[] Branches);
}
