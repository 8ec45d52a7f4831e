using System.Globalization;
using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The solved problem, and the results that its analyses add to.</summary>
internal sealed class DecisionResults(
    NodeGraph network,
    ModelRuns runs,
    SolvedDiagram best,
    CancellationToken cancellation
)
{
    /// <summary>The most bars in a chart. The tables have all.</summary>
    public const int MostBars = 16;

    public SolvedDiagram Best { get; } = best;

    public InfluenceDiagram Diagram => Best.Policy.Diagram;

    public NodeGraph Network { get; } = network;

    public StudyResult Result { get; } = new(Outcome.Done, "");

    /// <summary>The rules of the problem as stated, and of its variations.</summary>
    public Table Policies { get; } = new("policy", ["variation", "decision", "when", "choose", "probability"], []);

    /// <summary>The axis of what is minimized.</summary>
    public Axis LossAxis =>
        new(Diagram.RiskAversion == 0 ? "expected_loss" : "certainty_equivalent", Network.Keys.Unit);

    /// <inheritdoc cref="SolvedDiagram.Of"/>
    public SolvedDiagram? Solve(InfluenceDiagram diagram, int resolution = 1) =>
        SolvedDiagram.Of(diagram, cancellation, resolution);

    /// <inheritdoc cref="SolvedDiagram.Of"/>
    public async Task<SolvedDiagram?> SolveAsync(DiagramVariation variation, int resolution = 1) =>
        Solve(await Tabulation.OfAsync(Network, runs, variation), resolution);

    public ResultRow AddLoss(string variable, double loss, string? subcase = null) =>
        Add(new ResultRow(variable, Network.Keys.Unit, null, loss, subcase));

    public void AddProbability(string variable, double probability, string subcase) =>
        Add(new ResultRow(variable, "1", null, probability, subcase));

    /// <summary>The expected loss, and with risk aversion the certainty equivalent.</summary>
    public ResultRow[] AddLosses(SolvedDiagram solution, string? subcase) =>
        Diagram.RiskAversion == 0
            ? [AddLoss("expected_loss", solution.Loss, subcase)]
            :
            [
                AddLoss("certainty_equivalent", solution.Loss, subcase),
                AddLoss("expected_loss", solution.Losses.Mean, subcase),
            ];

    public ResultRow[] AddSpread(SolvedDiagram solution, string? subcase) =>
        [
            .. SolvedDiagram.Percentiles.Zip(solution.LossPercentiles, (percentile, loss) =>
                AddLoss($"loss_p{percentile}", loss, subcase)
            ),
            AddLoss("loss_sd", solution.Losses.StandardDeviation, subcase),
        ];

    /// <summary>The rules, and the chance that each option comes to be chosen.</summary>
    public void AddPolicy(SolvedDiagram solution, string? subcase)
    {
        Policies.Rows.AddRange(
            solution.Rules.Select(rule =>
                (Cell[])[subcase, rule.Decision.Name, rule.Conditions, CellOf(rule.Choice), rule.Probability]
            )
        );
        foreach (DiscreteVariable decision in solution.Policy.Diagram.Decisions.Select(decision => decision.Variable))
        {
            foreach (var (option, name) in decision.States.Index())
            {
                AddProbability(
                    "choice_probability",
                    solution.ChanceOf(decision, option),
                    $"{subcase}{(subcase is null ? "" : "/")}{decision}={name}"
                );
            }
        }
    }

    /// <summary>A chart of the first few of some labeled numbers, if there are any.</summary>
    public void AddBars(string title, Axis axis, string caption, IEnumerable<(string Label, double Value)> bars)
    {
        if (bars.Take(MostBars).ToList() is [_, ..] shown)
        {
            Result.Charts.Add(
                new Chart(title)
                {
                    X = axis,
                    Caption = caption,
                    Traces = [Trace.Bars("", shown.Select(bar => bar.Label), shown.Select(bar => bar.Value))],
                }
            );
        }
    }

    private static Cell CellOf(string option) =>
        double.TryParse(option, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : (Cell)option;

    private ResultRow Add(ResultRow row)
    {
        Result.Rows.Add(row);
        return row;
    }
}
