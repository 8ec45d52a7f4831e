using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>Decision analysis on an influence diagram, after Valverde (1997, chapters 5 to 7).</summary>
internal sealed class DecideStudy : IStudy
{
    private const int MostSequences = 256,
        MostRulesInSummary = 3;

    /// <summary>A worst loss of this many times the mean would squeeze the rest of a risk profile into a corner.</summary>
    private const double LongTail = 10;

    private readonly Case _studyCase;
    private readonly DecideKeys _keys;
    private readonly NodeGraph _network;
    private readonly Dictionary<string, NodeGraph> _variations;
    private readonly InformationAnalysis _information;

    public DecideStudy(Case studyCase, DecideKeys keys)
    {
        (_studyCase, _keys) = (studyCase, keys);
        try
        {
            _network = new NodeGraph(keys, keys.NodeOf("nodes"));
            _variations = keys.WhatIf.ToDictionary(
                variation => variation.Key,
                variation => new NodeGraph(keys, keys.NodeOf("nodes").Apply(variation.Value.AllMembers))
            );
            _information = new InformationAnalysis(_network, studyCase.Config["study"]!);
            InfluenceDiagram[] drafts = [.. _variations.Values.Prepend(_network).Select(Draft)];
            foreach (InfluenceDiagram diagram in drafts.Concat(_information.Diagrams(drafts[0])))
            {
                Elimination.CheckSize(diagram);
            }
        }
        catch (TooLargeException error)
        {
            throw Refusal(error);
        }
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        try
        {
            var runs = new ModelRuns(_studyCase, context);
            if (
                SolvedDiagram.Of(
                    await Tabulation.OfAsync(_network, runs),
                    context.Monitor.Cancellation,
                    PolicyEvaluation.FineResolution
                )
                is not { } best
            )
            {
                return new StudyResult(
                    Outcome.Infeasible,
                    "Every policy risks something that is ruled out. Relax 'ruled_out', or add an option."
                )
                {
                    Charts = [DiagramChart.Of(_network)],
                };
            }

            var findings = new DecisionResults(_network, runs, best, context.Monitor.Cancellation);
            AddBest(findings);
            AddAlternatives(findings);
            await Sensitivity.AddAsync(findings);
            _information.AddTo(findings);
            await AddVariationsAsync(findings, runs);
            findings.Result.Rows.AddRange(runs.Count > 0 ? [new ResultRow("model_runs", "1", null, runs.Count)] : []);
            return findings.Result with { Summary = SummaryOf(findings) };
        }
        catch (TooLargeException error)
        {
            throw Refusal(error);
        }
    }

    private static void AddBest(DecisionResults findings)
    {
        (SolvedDiagram best, StudyResult result) = (findings.Best, findings.Result);
        result.Headline.AddRange([.. findings.AddLosses(best, null), .. findings.AddSpread(best, null)]);
        findings.AddPolicy(best, null);
        List<LotteryOutcome> profile = best.Losses.RiskProfile();
        result.Tables.AddRange(
            findings.Policies,
            new Table(
                "risk_profile",
                ["loss", "cumulative_probability"],
                [.. profile.Select(step => (Cell[])[step.Loss, step.Probability])]
            )
        );
        result.Charts.AddRange(
            DiagramChart.Of(findings.Network),
            PolicyTree.Of(best),
            new Chart("Rules of the best policy")
            {
                Table = new Table(
                    "rules",
                    findings.Policies.Columns[1..],
                    [.. findings.Policies.Rows.Select(row => row[1..])]
                ),
            },
            new Chart("Risk profile")
            {
                Caption = "The probability of losing no more than an amount, under the best policy.",
                X = new Axis("loss", findings.Network.Keys.Unit)
                {
                    Logarithmic = profile[0].Loss > 0 && profile[^1].Loss > LongTail * best.Losses.Mean,
                },
                Y = new Axis("cumulative probability"),
                Traces =
                [
                    Trace.Steps(
                        "",
                        profile.Select(step => step.Loss).Prepend(profile[0].Loss),
                        profile.Select(step => step.Probability).Prepend(0)
                    ),
                ],
            }
        );
    }

    /// <summary>Each first option with the best that can follow it, and each sequence of options that is fixed from the start.</summary>
    private static void AddAlternatives(DecisionResults findings)
    {
        DiscreteVariable[] decisions = [.. findings.Diagram.Decisions.Select(decision => decision.Variable)];
        Add("First options", "Each option of the first decision, with the best choices after it.", decisions[..1]);
        if (decisions.Length > 1 && DiscreteVariable.CountCombinations(decisions) <= MostSequences)
        {
            Add("Fixed sequences", "The best sequences of options that take no notice of what is learned.", decisions);
        }

        void Add(string title, string caption, DiscreteVariable[] held)
        {
            List<(string Label, double Loss)> bars = [];
            foreach (int[] options in DiscreteVariable.StateCombinations(held))
            {
                if (
                    findings.Solve(
                        held.Zip(options)
                            .Aggregate(findings.Diagram, (diagram, choice) =>
                                diagram.Fixing(choice.First, choice.Second)
                            )
                    ) is
                    { } solution
                )
                {
                    string[] names = [.. held.Zip(options, (decision, option) => decision.States[option])];
                    findings.AddLosses(
                        solution,
                        string.Join('/', held.Zip(names, (decision, name) => $"{decision}={name}"))
                    );
                    bars.Add((string.Join(", ", names), solution.Loss));
                }
            }

            findings.AddBars(title, findings.LossAxis, caption, bars.OrderBy(bar => bar.Loss));
        }
    }

    private async Task AddVariationsAsync(DecisionResults findings, ModelRuns runs)
    {
        var table = new Table("what_if", ["variation", findings.LossAxis.Label, "first_choice"], []);
        foreach (var (name, network) in _variations)
        {
            SolvedDiagram? solution = findings.Solve(await Tabulation.OfAsync(network, runs));
            table.Rows.Add([name, solution?.Loss, solution?.FirstChoice ?? "none: all is ruled out"]);
            if (solution is not null)
            {
                findings.AddLosses(solution, name);
                findings.AddPolicy(solution, name);
            }
        }

        findings.Result.Charts.AddRange(table.Rows.Count > 0 ? [new Chart("What if") { Table = table }] : []);
    }

    private string SummaryOf(DecisionResults findings)
    {
        SolvedDiagram best = findings.Best;
        string policy =
            best.Rules.Count <= MostRulesInSummary && best.Rules.All(rule => rule.When.Length == 0)
                ? $"is {string.Join(", then ", best.Rules.Select(rule => rule.Choice))}"
                : $"begins with {best.Rules[0].Decision} = {best.FirstChoice}, and has {best.Rules.Count} rules, which policy.csv lists";
        return $"The best policy {policy}. Its {findings.LossAxis.Label.Replace('_', ' ')} is {best.Loss:G5}{(_keys.Unit == "1" ? "" : $" {_keys.Unit}")}.";
    }

    /// <summary>The diagram without its model runs, which are only checked. So nothing is awaited.</summary>
    private InfluenceDiagram Draft(NodeGraph network) =>
        network.OfKind(NodeKind.Run).FirstOrDefault() is { } run && !_studyCase.HasModel
            ? throw run.Written.Error($"'{run.Name}' runs the model, but the config has no 'modules'. Add them.")
            : Tabulation.OfAsync(network, new ModelRuns(_studyCase, null)).GetAwaiter().GetResult();

    private InputException Refusal(TooLargeException error) =>
        (_keys.NodeOf("nodes")[error.Node] ?? _keys.NodeOf("nodes")).Error(
            $"the diagram is too large for memory: {error.Message} Use fewer states or arcs, or split the loss into terms that each depend on few nodes."
        );
}
