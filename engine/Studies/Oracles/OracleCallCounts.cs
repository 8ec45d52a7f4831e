namespace CouplingEngine.Studies.Oracles;

/// <summary>The calls of all oracles that one study has used.</summary>
internal sealed class OracleCallCounts
{
    private readonly List<EconomyOracle> _economies = [];
    private readonly List<ImpactOracle> _impacts = [];
    private readonly List<QueryLog> _logs = [];

    public EconomyOracle Count(EconomyOracle oracle) => Added(_economies, oracle);

    public ImpactOracle Count(ImpactOracle oracle) => Added(_impacts, oracle);

    public QueryLog Count(QueryLog log) => Added(_logs, log);

    public void AddTo(StudyResult result)
    {
        result.Rows.Add(new ResultRow("queries", "1", null, _logs.Sum(log => log.Table.Rows.Count)));
        result.Rows.Add(new ResultRow("economy_calls", "1", null, _economies.Sum(oracle => oracle.Calls)));
        result.Rows.Add(new ResultRow("impact_runs", "1", null, _impacts.Sum(oracle => oracle.Runs)));
        if (_impacts.Any(oracle => !oracle.HasGradients))
        {
            var years = new ResultRow("climate_years", "yr", null, _impacts.Sum(oracle => oracle.Years));
            result.Rows.Add(years);
            result.Headline.Add(years with { Label = "years of climate simulated" });
        }
    }

    private static T Added<T>(List<T> list, T item)
    {
        list.Add(item);
        return item;
    }
}
