using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>Which numbers and which uncertainties matter. Every variation is solved anew, so its policy may differ.</summary>
internal static class Sensitivity
{
    public static async Task AddAsync(DecisionResults findings)
    {
        NodeGraph network = findings.Network;
        if (
            network.Keys.Tornado
            && network.Nodes.SelectMany(node => node.Table?.Ranges ?? []).ToList() is [_, ..] numbers
        )
        {
            await AddTornadoAsync(findings, numbers);
        }

        if (network.Keys.EventSensitivity)
        {
            await AddEventsAsync(findings, isDeterministic: true);
            await AddEventsAsync(findings, isDeterministic: false);
        }
    }

    private static async Task AddTornadoAsync(DecisionResults findings, List<UncertainNumber> numbers)
    {
        List<Swing> swings = [];
        foreach (UncertainNumber number in numbers)
        {
            SolvedDiagram? low = await findings.SolveAsync(new() { Moved = (number.Entry, number.Low) }),
                high = await findings.SolveAsync(new() { Moved = (number.Entry, number.High) });
            double[]? losses = low is null || high is null ? null : [low.Loss, findings.Best.Loss, high.Loss];
            swings.Add(new Swing(number, low, high, losses?.Max() - losses?.Min()));
        }

        swings = [.. swings.OrderByDescending(swing => swing.Size)];
        string loss = findings.LossAxis.Label;
        foreach (Swing swing in swings.Where(swing => swing.Size is not null))
        {
            findings.AddLoss(loss, swing.Low!.Loss, $"{swing.Number.Label}=low");
            findings.AddLoss(loss, swing.High!.Loss, $"{swing.Number.Label}=high");
        }

        findings.Result.Tables.Add(
            new Table(
                "tornado",
                [
                    "number",
                    "low",
                    "high",
                    $"{loss}_at_low",
                    $"{loss}_at_high",
                    "swing",
                    "policy_at_low",
                    "policy_at_high",
                ],
                [
                    .. swings.Select(swing =>
                        (Cell[])
                            [
                                swing.Number.Label,
                                swing.Number.Low,
                                swing.Number.High,
                                swing.Low?.Loss,
                                swing.High?.Loss,
                                swing.Size,
                                Change(swing.Low),
                                Change(swing.High),
                            ]
                    ),
                ]
            )
        );

        // Each bar is two halves that meet at the nominal loss. Every trace has every label, which keeps them in order.
        Swing[] shown = [.. swings.Where(swing => swing.Size > 0).Take(DecisionResults.MostBars)];
        findings.Result.Charts.Add(
            new Chart("Tornado")
            {
                Caption = "The least loss with one number at its low and at its high value.",
                X = findings.LossAxis,
                Traces =
                [
                    .. Halves("same policy", changes: false),
                    .. Halves("another policy is best", changes: true),
                    Trace.VerticalRule("nominal", findings.Best.Loss),
                ],
            }
        );

        string Change(SolvedDiagram? solution) =>
            solution is null ? "none"
            : solution.ActsLike(findings.Best) ? "same"
            : string.Join("; ", solution.Rules);

        IEnumerable<Trace> Halves(string name, bool changes) =>
            from ends in new[] { shown.Select(swing => swing.Low!), shown.Select(swing => swing.High!) }
            select Trace.Ranges(
                name,
                shown.Select(swing => swing.Number.Label),
                shown.Select(_ => findings.Best.Loss),
                ends.Select(end => end.ActsLike(findings.Best) == changes ? findings.Best.Loss : end.Loss)
            );
    }

    /// <summary>A node matters if the loss spreads widely when it alone is random, or narrowly when it alone is not.</summary>
    private static async Task AddEventsAsync(DecisionResults findings, bool isDeterministic)
    {
        string kind = isDeterministic ? "deterministic" : "probabilistic";
        Node[] chances = [.. findings.Network.OfKind(NodeKind.Chance)];
        List<(string Node, double[] Losses, double Spread)> bars = [];
        foreach (Node node in chances)
        {
            if (
                await findings.SolveAsync(
                    new DiagramVariation { AtMean = isDeterministic ? [.. chances.Except([node])] : [node] },
                    PolicyEvaluation.FineResolution
                ) is
                { } solution
            )
            {
                findings.AddLosses(solution, $"{kind}/{node.Name}");
                findings.AddSpread(solution, $"{kind}/{node.Name}");
                bars.Add((node.Name, solution.LossPercentiles, solution.Losses.StandardDeviation));
            }
        }

        bars =
        [
            .. bars.OrderBy(bar => isDeterministic ? -bar.Spread : bar.Spread).Take(DecisionResults.MostBars),
            ("(all random)", findings.Best.LossPercentiles, 0),
        ];
        findings.Result.Charts.Add(
            new Chart($"Event sensitivity, {kind}")
            {
                Caption =
                    $"Percentiles of the loss with one node {(isDeterministic ? "random and the others at their means" : "at its mean and the others random")}. The first matters most, by the standard deviation.",
                X = findings.LossAxis with { Label = "loss" },
                Traces = [Between("10th to 50th", 0), Between("50th to 90th", 1)],
            }
        );

        Trace Between(string name, int lower) =>
            Trace.Ranges(
                name,
                bars.Select(bar => bar.Node),
                bars.Select(bar => bar.Losses[lower]),
                bars.Select(bar => bar.Losses[lower + 1])
            );
    }

    /// <summary>An end is null where every policy is ruled out, and then so is the size.</summary>
    private sealed record Swing(UncertainNumber Number, SolvedDiagram? Low, SolvedDiagram? High, double? Size);
}
