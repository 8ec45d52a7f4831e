namespace CouplingEngine.Studies.Decide;

/// <summary>Reports by how much each of some variations lowers the least loss, and ranks them by that value.</summary>
/// <param name="subject">What is valued: "information", "learning" or "control".</param>
/// <param name="baseline">The solution without it.</param>
internal sealed class ValueRanking(DecisionResults results, string subject, SolvedDiagram baseline)
{
    /// <summary>A gain of at most this share of the loss is rounding error, and shows as 0.</summary>
    private const double NegligibleShare = 1e-12;

    private readonly List<ResultRow> _values = [];

    /// <param name="solution">Null if the variation rules out every policy. It is then left out.</param>
    public void Add(string name, SolvedDiagram? solution)
    {
        if (solution is null)
        {
            return;
        }

        double gain = baseline.Loss - solution.Loss;
        double value = Math.Abs(gain) > NegligibleShare * Math.Abs(baseline.Loss) ? gain : 0;
        _values.Add(results.AddLoss($"value_of_{subject}", value, name));
        results.AddLosses(solution, name);
        results.AddPolicy(solution, name);
    }

    public void AddHeadlineAndChart(string caption)
    {
        if (_values.Count == 0)
        {
            return;
        }

        ResultRow[] ranked = [.. _values.OrderByDescending(row => row.Value)];
        ResultRow highest = results.AddLoss($"highest_value_of_{subject}", ranked[0].Value);
        results.Result.Headline.Add(highest);

        IEnumerable<Bar> bars = ranked.Select(row => new Bar(row.Subcase!.Replace("/", ", "), row.Value));
        results.AddBarChart($"Value of {subject}", new Axis("value", results.LossUnit), caption, bars);
    }
}
