namespace CouplingEngine.Studies.Sample;

/// <summary>
/// Evaluates a draw by writing its values into the config and running the inner study on that, never from where
/// another draw on the same worker ended.
/// </summary>
internal sealed class StudyEvaluator(Ensemble ensemble, Column[] columns) : IEvaluator
{
    private readonly double[] _results = new double[columns.Length];

    public int Width => 1;

    public Column[] Columns => columns;

    public ReadOnlySpan<double> Results => _results;

    /// <summary>Runs the inner study once. A draw that the model refuses has failed like any other.</summary>
    public static StudyResult RunInnerStudy(Ensemble ensemble, int run, bool sobol, ProgressMonitor monitor)
    {
        try
        {
            return StudyContext.Inline(ensemble.InnerCase, monitor, context =>
            {
                context.WantedResults = ensemble.Keys.Record ?? [];
                return ensemble.CaseOf(run, sobol).RunAsync(context).GetAwaiter().GetResult();
            });
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return new StudyResult(Outcome.Failed, error.Message);
        }
    }

    public void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor)
    {
        StudyResult result = RunInnerStudy(ensemble, first, sobol, monitor);
        ReadResults(result);
        if (result.Outcome != Outcome.Done)
        {
            failures.Add(new FailedRun(first, result.Outcome, result.Summary));
            return;
        }

        if (FindMissingColumn() is { } missing)
        {
            string year = missing.Year is null ? "" : $" for {missing.Year}";
            failures.Add(new FailedRun(first, Outcome.Failed, $"It gave no '{missing.Variable}'{year}."));
            return;
        }

        if (!sobol)
        {
            monitor.Warn(result.Warnings.Select(warning => warning.RaisedIn($"Draw {first}")));
        }
    }

    public void Dispose() { }

    private void ReadResults(StudyResult result)
    {
        var rows = result.Rows.Concat(result.AuxiliaryRows).ToLookup(row => (row.Variable, row.Year, row.Subcase));
        foreach (var (index, column) in columns.Index())
        {
            ResultRow? row = rows[(column.Variable, column.Year, column.Subcase)].LastOrDefault();
            _results[index] = row?.Value ?? double.NaN;
        }
    }

    private Column? FindMissingColumn() =>
        columns
            .Where((column, index) => ensemble.Requires(column) && !double.IsFinite(_results[index]))
            .FirstOrDefault();
}
