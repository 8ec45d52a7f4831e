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
        if (_impacts.Any(oracle => !oracle.HasGradients))
        {
            var years = new ResultRow("climate_years", "yr", Year: null, _impacts.Sum(oracle => oracle.YearsSimulated));
            result.Rows.Add(years);
            result.Headline.Add(years with { Label = "years of climate simulated" });
        }
    }

    private static ResultRow CountRow(string variable, int count) => new(variable, Unit: "1", Year: null, count);
}
