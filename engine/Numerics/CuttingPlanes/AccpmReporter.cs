namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Describes a search to the caller of <see cref="Accpm"/>: each query as it goes, and the result.</summary>
internal sealed class AccpmReporter(
    QueryHistory history,
    CutSet cutSet,
    OptimalityGap gap,
    AccpmOptions options,
    Action<AccpmQuery>? onQuery
)
{
    private readonly List<AccpmQuery> _reported = [];

    /// <summary>
    /// Reports the latest query, unless that has been done. Call it once the query's cuts have been used, so that the
    /// bound includes them.
    /// </summary>
    public void ReportLatestQuery(int restarts)
    {
        if (_reported.Count >= history.Queries.Count)
        {
            return;
        }

        QueriedPoint latest = history.Queries[^1];
        double? bound = gap.HasBound ? Math.Min(gap.CautiousBound, history.Best!.Value) : null;
        var query = new AccpmQuery(
            Number: _reported.Count + 1,
            Point: latest.Point,
            Objective: latest.Answer.Objective?.Value,
            Limits: latest.Answer.Limits,
            Kind: history.KindOf(latest),
            Best: history.Best?.Value,
            Bound: bound,
            Restarts: restarts
        );
        _reported.Add(query);
        onQuery?.Invoke(query);
    }

    /// <param name="searchedWholeBox">Whether the last box that was searched covers the whole.</param>
    public AccpmResult CreateResult(AccpmStop stop, int restarts, bool searchedWholeBox)
    {
        bool isConclusive = stop is AccpmStop.GapClosed or AccpmStop.Infeasible;
        var result = new AccpmResult(
            Outcome: OutcomeOf(stop),
            Point: history.Best?.Point,
            Value: history.Best?.Value,
            Bound: FinalBound(searchedWholeBox),
            Certified: history.IsConvex && isConclusive,
            Reason: $"{DescribeConvexity()}; {DescribeEnding(stop, restarts)}.",
            Queries: _reported,
            Repairs: cutSet.Repairs
        );
        return result with { Stop = stop };
    }

    private static AccpmOutcome OutcomeOf(AccpmStop stop) =>
        stop switch
        {
            AccpmStop.GapClosed => AccpmOutcome.GapClosed,
            AccpmStop.Infeasible => AccpmOutcome.Infeasible,
            AccpmStop.QueryLimit => AccpmOutcome.BudgetSpent,
            _ => AccpmOutcome.Stalled,
        };

    /// <summary>
    /// The bound of a convex problem is read as a proof, so it has to hold for the whole box. Any other is an estimate,
    /// and claims no gap below the tolerance.
    /// </summary>
    private double? FinalBound(bool searchedWholeBox)
    {
        if (!gap.HasBound || (history.IsConvex && !searchedWholeBox))
        {
            return null;
        }

        double smallestGap = history.IsConvex ? 0 : gap.Tolerance;
        return Math.Min(gap.CautiousBound, history.Best!.Value - smallestGap);
    }

    private string DescribeConvexity()
    {
        if (history.NonconvexFunctions.Count > 0)
        {
            string function = history.NonconvexFunctions.Contains(Cut.Objective) ? "the objective" : "a limit";
            return $"The audit showed that {function} is not convex";
        }

        return history.IsConvex
            ? "The problem is declared convex and the audit agrees"
            : "The problem is not declared convex";
    }

    private string DescribeEnding(AccpmStop stop, int restarts) =>
        stop switch
        {
            AccpmStop.GapClosed when history.IsConvex => "the bound is a proof",
            AccpmStop.GapClosed => $"the optimum is local, confirmed by {restarts} restart(s)",
            AccpmStop.Infeasible => "no point meets the limits",
            AccpmStop.QueryLimit => $"all {options.MaxQueries} queries were spent before the result was confirmed",
            _ when history.Best is null => "no feasible point was found",
            _ => "further cuts did not close the gap",
        };
}
