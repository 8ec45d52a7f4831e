using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The problem under one scheme of learning.</summary>
/// <param name="Name">Such as "sensitivity=before_2/damage=never".</param>
internal sealed record LearningScheme(string Name, InfluenceDiagram Diagram);

/// <summary>All the ways to learn some chance nodes: each before one of the decisions, or never.</summary>
internal sealed class LearningSchemes
{
    private const int MaxSchemes = 4096;

    private readonly DiscreteVariable[] _learned;
    private readonly int _decisionCount;

    /// <summary>
    /// For each node to learn, a variable whose states are the decisions in their order, and then "never".
    /// </summary>
    private readonly DiscreteVariable[] _timings;

    public LearningSchemes(NodeGraph graph, Node[] learned)
    {
        _learned = Array.ConvertAll(learned, node => node.Variable!);
        _decisionCount = graph.OfKind(NodeKind.Decision).Count();
        string[] times = [.. Enumerable.Range(1, _decisionCount).Select(number => $"before_{number}"), "never"];
        _timings = Array.ConvertAll(learned, node => new DiscreteVariable(node.Name, times));

        double count = DiscreteVariable.CountCombinations(_timings);
        if (count > MaxSchemes)
        {
            throw graph.Keys.Error(
                "learning",
                $"that makes {count:N0} schemes, and at most {MaxSchemes:N0} are solved. "
                    + "List fewer nodes, or use 'information'."
            );
        }
    }

    public bool IsEmpty => _learned.Length == 0;

    /// <summary>The problem in which no decision knows any of the nodes.</summary>
    public InfluenceDiagram WithoutLearning(InfluenceDiagram diagram) => diagram.Ignoring(_learned);

    public IEnumerable<LearningScheme> All(InfluenceDiagram diagram)
    {
        if (IsEmpty)
        {
            yield break;
        }

        foreach (int[] stages in DiscreteVariable.StateCombinations(_timings))
        {
            yield return new LearningScheme(StateText.Subcase(_timings, stages), WithLearning(diagram, stages));
        }
    }

    /// <param name="stages">For each node, the state of its timing.</param>
    private InfluenceDiagram WithLearning(InfluenceDiagram diagram, int[] stages)
    {
        var form = new CanonicalForm(WithoutLearning(diagram));
        List<(int Stage, Counterfactual[] Copies)> observations = [];
        foreach (var (chance, stage) in _learned.Zip(stages))
        {
            bool isEverLearned = stage < _decisionCount;
            if (isEverLearned)
            {
                observations.Add((stage, form.MakeObservableBefore(stage, chance)));
            }
        }

        // Making copies rewrites the form's diagram, so it is read only once all are made.
        InfluenceDiagram informed = form.Diagram;
        foreach (var (stage, copies) in observations)
        {
            informed = informed.Observing(stage, copies.Select(copy => copy.Variable));
        }

        return informed;
    }
}
