using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// Shows which chance nodes matter. One matters if the loss spreads widely when it alone is random ("deterministic"
/// sensitivity), or narrowly when it alone is not ("probabilistic"). Every variation is solved anew, so the best policy
/// may change.
/// </summary>
internal static class EventSensitivityAnalysis
{
    public static async Task AddToAsync(DecisionResults results)
    {
        await AddRankingAsync(results, isDeterministic: true);
        await AddRankingAsync(results, isDeterministic: false);
    }

    private static async Task AddRankingAsync(DecisionResults results, bool isDeterministic)
    {
        string kind = isDeterministic ? "deterministic" : "probabilistic";
        Node[] chances = [.. results.Graph.OfKind(NodeKind.Chance)];
        List<LossSpread> spreads = [];
        foreach (Node node in chances)
        {
            Node[] atMean = isDeterministic ? [.. chances.Except([node])] : [node];
            var variation = new DiagramVariation { AtMean = atMean };
            SolvedDiagram? solution = await results.SolveAsync(variation, PolicyEvaluation.FineResolution);
            if (solution is not null)
            {
                string subcase = $"{kind}/{node.Name}";
                results.AddLosses(solution, subcase);
                results.AddSpread(solution, subcase);
                spreads.Add(new LossSpread(node.Name, solution.LossPercentiles, solution.Losses.StandardDeviation));
            }
        }

        var ranked = spreads.OrderBy(spread => isDeterministic ? -spread.Deviation : spread.Deviation);
        var allRandom = new LossSpread("(all random)", results.Best.LossPercentiles, Deviation: 0);
        LossSpread[] shown = [.. ranked.Take(DecisionResults.MaxBars), allRandom];

        string treatment = isDeterministic
            ? "random and the others at their means"
            : "at its mean and the others random";
        var chart = new Chart($"Event sensitivity, {kind}")
        {
            Caption =
                $"Percentiles of the loss with one node {treatment}. "
                + "The first matters most, by the standard deviation.",
            X = new Axis("loss", results.LossUnit),
            Traces = [Ranges("10th to 50th", shown, lowerIndex: 0), Ranges("50th to 90th", shown, lowerIndex: 1)],
        };
        results.Result.Charts.Add(chart);
    }

    /// <summary>Bars from one of <see cref="SolvedDiagram.Percentiles"/> to the next.</summary>
    private static Trace Ranges(string name, LossSpread[] spreads, int lowerIndex) =>
        Trace.Ranges(
            name,
            labels: spreads.Select(spread => spread.Label),
            from: spreads.Select(spread => spread.Percentiles[lowerIndex]),
            to: spreads.Select(spread => spread.Percentiles[lowerIndex + 1])
        );

    private sealed record LossSpread(string Label, double[] Percentiles, double Deviation);
}
