using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>The table of the rounds of all searches of a study. The observer sees it as it grows.</summary>
internal sealed class SearchLog(Goal goal, IRunObserver? observer)
{
    public const string TableName = "real_runs";
    public const string RunsColumn = "real_runs";
    public const string GainColumn = "promised_gain";

    public Table Table { get; } =
        new(TableName, [RunsColumn, goal.Quantity.Name, "excess", GainColumn, "slope_error", "problem"], Rows: []);

    /// <summary>What the search under way is for, as the table calls it.</summary>
    public string Problem { get; set; } = "";

    /// <summary>
    /// The best objective among the real runs of the first search that met its limits; null if none did.
    /// </summary>
    public double? BestObjective { get; private set; }

    /// <summary>The rows of the first search, which is for the problem as it was stated.</summary>
    public IEnumerable<Cell[]> FirstSearch => Table.Rows.TakeWhile(row => row[^1] == Table.Rows[0][^1]);

    public void Add(Proposal proposal, double slopeError, int realRuns)
    {
        double objective = proposal.RealObjective;
        double? gain = proposal.IsInfeasible ? null : proposal.PromisedGain;
        Cell[] row = [realRuns, goal.Sign * objective, proposal.RealViolation, gain, slopeError, Problem];
        Table.Rows.Add(row);
        observer?.Row(Table.Columns, row);

        if (proposal.AnchorMeetsLimits && proposal.Surrogate.IsConsistent && row[^1] == Table.Rows[0][^1])
        {
            BestObjective = Math.Min(objective, BestObjective ?? objective);
        }
    }
}
