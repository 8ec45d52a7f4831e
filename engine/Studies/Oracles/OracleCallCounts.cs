using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Oracles;

/// <summary>Adds up the effort of all searches that one study makes.</summary>
internal sealed class OracleCallCounts
{
    private readonly List<EconomyOracle> _economies = [];
    private readonly List<ImpactOracle> _impacts = [];
    private readonly List<QueryLog> _logs = [];

    public void Track(EconomyOracle oracle) => _economies.Add(oracle);

    public void Track(ImpactOracle oracle) => _impacts.Add(oracle);

    public void Track(QueryLog log) => _logs.Add(log);

    public void AddTo(StudyResult result)
    {
        result.Rows.Add(CountRow("queries", _logs.Sum(log => log.Table.Rows.Count)));
        result.Rows.Add(CountRow("economy_calls", _economies.Sum(oracle => oracle.Calls)));
        result.Rows.Add(CountRow("impact_runs", _impacts.Sum(oracle => oracle.Runs)));

        RealRuns[] ofEconomies = [.. _economies.Select(oracle => oracle.Heavy?.Optimizer.Runs).OfType<RealRuns>()];
        ImpactOracle[] heavyImpacts = [.. _impacts.Where(oracle => !oracle.HasGradients)];
        if (ofEconomies.Length > 0)
        {
            int runs = ofEconomies.Sum(real => real.Count) + heavyImpacts.Sum(oracle => oracle.Runs);
            result.Rows.Add(CountRow(HeavyReport.RunsVariable, runs));
        }

        if (ofEconomies.Length + heavyImpacts.Length > 0)
        {
            int total = ofEconomies.Sum(real => real.YearsSimulated) + _impacts.Sum(oracle => oracle.YearsSimulated);
            var years = new ResultRow(HeavyReport.YearsVariable, "yr", Year: null, total);
            result.Rows.Add(years);
            result.Headline.Add(years with { Label = "years of climate simulated" });
        }
    }

    private static ResultRow CountRow(string variable, int count) => new(variable, Unit: "1", Year: null, count);
}
