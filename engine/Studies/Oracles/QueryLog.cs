using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The table of oracle calls, in the user's signs and units, shown as it grows.</summary>
internal sealed class QueryLog(Decomposition cut, CapSpace space, IRunObserver? observer)
{
    private const int ColumnsShown = 5;

    public Table Table { get; } =
        new(
            "iterations",
            [
                "query",
                cut.Goal.Quantity.Name,
                "impact",
                "cut",
                "gap",
                "best",
                "bound",
                "round",
                .. cut.Years.Select(year => $"cap_{year}"),
            ],
            []
        );

    /// <param name="objective">This and the other values are those that the master minimizes.</param>
    public void Add(
        double[] point,
        double? objective,
        IReadOnlyList<double> excess,
        string kind,
        double? best,
        double? bound,
        int round
    )
    {
        int sign = cut.Goal.Sign;
        (Limit Limit, double Excess)? worst =
            excess.Count == 0 ? null : cut.SearchLimits.Zip(excess).MaxBy(limit => limit.Second);
        Cell[] row =
        [
            Table.Rows.Count + 1,
            sign * objective,
            worst?.Limit.ValueAt(worst.Value.Excess),
            kind,
            best - bound,
            sign * best,
            sign * bound,
            round,
            .. space.CapsAt(point).Select(cap => (Cell)cap),
        ];
        Table.Rows.Add(row);
        observer?.Row(Table.Columns[..ColumnsShown], row[..ColumnsShown]);
    }
}
