using CouplingEngine.Numerics.Sampling;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Sample;

/// <summary>Turns a tally into rows, tables and a summary.</summary>
/// <param name="dropped">The columns that some draws have no value for.</param>
internal sealed class SampleReport(Ensemble ensemble, EnsembleStatistics tally, Column[] columns, Column[] dropped)
{
    private const int MostHeadlines = 12;

    /// <summary>Of each variable, the one number to show first: that of 2100, or of the year nearest it, and of a price its first.</summary>
    private readonly ColumnStatistics[] _leading =
    [
        .. tally
            .Spreads.GroupBy(spread => (spread.Column.Variable, spread.Column.Subcase))
            .Select(series => Leading([.. series]))
            .Take(MostHeadlines),
    ];

    /// <param name="inner">The study that was sampled, if it can present its own means.</param>
    public StudyResult Result(IEnsembleStudy? inner)
    {
        // That a draw is infeasible is an answer. That it failed is not.
        bool anyFailed = tally
            .Failures.Concat(tally.SobolFailures)
            .Any(failure => failure.Outcome != Outcome.Infeasible);
        if (tally.Succeeded == 0)
        {
            return new StudyResult(anyFailed ? Outcome.Failed : Outcome.Infeasible, FailureSentence().TrimStart())
            {
                Tables = [FailureTable()],
            };
        }

        string design = ensemble.Uncertainties.Any(uncertainty => uncertainty.IsDrawn)
            ? Binder.KeyOf(ensemble.Keys.Design.ToString()).Replace("latin_", "Latin ") + " draws"
            : "members";
        string basis = $"mean of {tally.Succeeded:N0} {design}";
        StudyResult result = inner?.Present([.. inner.Columns.Select(tally.MeanOf)], basis)
            ?? new StudyResult(Outcome.Done, $"Statistics of {tally.Succeeded:N0} {design}.");
        result.Rows.AddRange([
            .. Statistics(),
            new ResultRow("draws", "1", null, ensemble.Draws),
            new ResultRow("draws_failed", "1", null, tally.Failures.Count),
        ]);
        result.Headline.AddRange(
            _leading.SelectMany(spread => _leading.Length > 3 ? RowsOf(spread).Take(1) : RowsOf(spread))
        );
        // After the inner study's most telling chart, and before its details.
        result.Charts.InsertRange(Math.Min(1, result.Charts.Count), SampleCharts.Of(tally, _leading, ensemble));
        result.Tables.AddRange(tally.Failures.Count + tally.SobolFailures.Count > 0 ? [FailureTable()] : []);
        AddIndices(result);
        if (tally.Succeeded > 1 && tally.Spreads.All(spread => spread.Moments.StandardDeviation == 0))
        {
            result.Warnings.AddRange(
                ensemble.Uncertainties.Select(uncertainty =>
                    UnusedKeys.Warning(
                        uncertainty.Path,
                        "all draws give the same results. Vary another key, or record another result."
                    )
                )
            );
        }

        double rankError = tally.Spreads.Max(spread => spread.Quantiles.RankError);
        result.Notes["quantiles"] = rankError == 0 ? "exact" : $"within {100 * rankError:G2} percentile points";
        string approximation =
            rankError == 0 ? "" : $" Percentiles are approximate: {result.Notes["quantiles"]} of the sample's own.";
        return result with
        {
            Outcome = anyFailed ? Outcome.NotConverged : Outcome.Done,
            Summary = result.Summary + approximation + DroppedSentence() + FailureSentence(),
        };
    }

    private static ColumnStatistics Leading(ColumnStatistics[] series) =>
        series[0].Column.Stem is SharedQuantities.SocialCost or "social_cost"
            ? Simulation.FirstMeaningfulPrice(series, spread => spread.Moments.Mean)!
            : series.MinBy(spread => Math.Abs(Simulation.CenturyEnd - spread.Column.Year ?? 0))!;

    private string DroppedSentence() =>
        dropped.Length == 0
            ? ""
            : $" Some draws fail after {ensemble.LastYear}, so there are no statistics from {dropped.Min(column => column.Year)} on.";

    private IEnumerable<ResultRow> Statistics() =>
        tally
            .Spreads.SelectMany(RowsOf)
            .GroupBy(row => row.Variable)
            .SelectMany(series => series)
            .Concat(
                columns.Where(column => column.MeanOnly).Select(column => column.Row("mean", tally.MeanOf(column)))
            );

    private IEnumerable<ResultRow> RowsOf(ColumnStatistics spread) =>
        [
            spread.Column.Row("mean", spread.Moments.Mean),
            spread.Column.Row("se", spread.Moments.StandardError),
            spread.Column.Row("sd", spread.Moments.StandardDeviation),
            .. ensemble
                .Keys.Percentiles.Distinct()
                .Select(percent =>
                    spread.Column.Row(
                        double.IsInteger(percent) ? $"p{percent:00}" : $"p{percent}",
                        spread.Quantiles.Quantile(percent / 100)
                    )
                ),
        ];

    private void AddIndices(StudyResult result)
    {
        List<Cell[]> table = [];
        foreach (
            var (spread, indices) in tally
                .Spreads.Zip(tally.Indices)
                .Where(varying => double.IsFinite(varying.Second[0].Total.Value))
        )
        {
            Column share = spread.Column with { Unit = "1" };
            foreach (var (uncertainty, index) in ensemble.Uncertainties.Zip(indices))
            {
                string subcase = share.Subcase is null ? uncertainty.Name : $"{share.Subcase}/{uncertainty.Name}";
                result.Rows.AddRange(
                    share.Row("sobol_first", index.FirstOrder.Value) with
                    {
                        Subcase = subcase,
                    },
                    share.Row("sobol_total", index.Total.Value) with
                    {
                        Subcase = subcase,
                    }
                );
                table.Add([
                    share.Variable,
                    share.Year,
                    subcase,
                    .. WithInterval(index.FirstOrder),
                    .. WithInterval(index.Total),
                ]);
            }
        }

        result.Tables.AddRange(
            table.Count == 0
                ? []
                :
                [
                    new Table(
                        "sobol",
                        [
                            "variable",
                            "year",
                            "parameter",
                            "first",
                            "first_low",
                            "first_high",
                            "total",
                            "total_low",
                            "total_high",
                        ],
                        table
                    ),
                ]
        );

        static Cell[] WithInterval(RatioOfMeans index) =>
            [index.Value, index.Value - index.ConfidenceHalfWidth, index.Value + index.ConfidenceHalfWidth];
    }

    private string FailureSentence() =>
        (
            tally.Failures is [var first, ..]
                ? $" {tally.Failures.Count:N0} of {ensemble.Draws:N0} draws gave no result and are in no statistic; failed_draws.csv lists them. The first is draw {first.Run}: {first.Reason}"
                : ""
        )
        + (
            tally.SobolFailures.Count > 0
                ? $" {tally.SobolFailures.Count:N0} of the runs for Sobol indices gave no result, and their draws count for no index."
                : ""
        );

    private Table FailureTable() =>
        new(
            "failed_draws",
            ["draw", "purpose", .. ensemble.Uncertainties.Select(uncertainty => uncertainty.Name), "outcome", "reason"],
            [
                .. tally.Failures.Select(failure => FailureRow(failure, sobol: false)),
                .. tally.SobolFailures.Select(failure => FailureRow(failure, sobol: true)),
            ]
        );

    private Cell[] FailureRow(FailedRun failure, bool sobol) =>
        [
            failure.Run / (sobol ? ensemble.RunsPerSobolDraw : 1),
            sobol ? "sobol" : "statistics",
            .. ensemble.Uncertainties.Select((_, i) => (Cell)ensemble.Value(i, failure.Run, sobol)),
            Binder.KeyOf(failure.Outcome.ToString()),
            failure.Reason,
        ];
}
