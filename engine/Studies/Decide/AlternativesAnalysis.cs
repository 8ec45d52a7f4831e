using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// The losses of other policies: each first option with the best that can follow it, and each sequence of options that
/// is fixed from the start.
/// </summary>
internal static class AlternativesAnalysis
{
    private const int MaxSequences = 256;

    public static void AddTo(DecisionResults results)
    {
        DiscreteVariable[] decisions = [.. results.Diagram.Decisions.Select(decision => decision.Variable)];
        results.AddBarChart(
            "First options",
            results.LossAxis,
            "Each option of the first decision, with the best choices after it.",
            AddCombinations(results, decisions[..1])
        );

        if (decisions.Length > 1 && DiscreteVariable.CountCombinations(decisions) <= MaxSequences)
        {
            results.AddBarChart(
                "Fixed sequences",
                results.LossAxis,
                "The best sequences of options that take no notice of what is learned.",
                AddCombinations(results, decisions)
            );
        }
    }

    /// <summary>Solves the problem with some decisions fixed at each combination of their options.</summary>
    /// <returns>The loss of each combination that is not ruled out, the least first.</returns>
    private static IEnumerable<Bar> AddCombinations(DecisionResults results, DiscreteVariable[] decisions)
    {
        List<Bar> bars = [];
        foreach (int[] options in DiscreteVariable.StateCombinations(decisions))
        {
            InfluenceDiagram diagram = results.Diagram;
            foreach (var (decision, option) in decisions.Zip(options))
            {
                diagram = diagram.Fixing(decision, option);
            }

            if (results.Solve(diagram) is { } solution)
            {
                results.AddLosses(solution, StateText.Subcase(decisions, options));
                string label = string.Join(", ", StateText.Names(decisions, options));
                bars.Add(new Bar(label, solution.Loss));
            }
        }

        return bars.OrderBy(bar => bar.Value);
    }
}
