using CouplingEngine.Numerics.Sampling;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Sample;

/// <summary>Turns the statistics of a sample into rows, tables, charts and a summary.</summary>
/// <param name="dropped">The columns that some draws have no value for.</param>
internal sealed class SampleReport(Ensemble ensemble, EnsembleStatistics statistics, Column[] dropped)
{
    private const int MaxHeadlines = 12;

    /// <summary>With more variables than this, the headline shows only the mean of each.</summary>
    private const int MaxHeadlinesInFull = 3;

    public const string SobolTableName = "sobol";

    private readonly FailureReport _failures = new(ensemble, statistics);

    /// <param name="recorder">Has the study that was sampled, if that can present its own means.</param>
    public StudyResult Write(DrawRecorder? recorder)
    {
        if (statistics.SuccessfulDraws == 0)
        {
            Outcome outcome = _failures.AnyFailed ? Outcome.Failed : Outcome.Infeasible;
            return new StudyResult(outcome, _failures.Sentences().TrimStart()) { Tables = [_failures.Table()] };
        }

        IEnsembleStudy? inner = recorder?.Study;
        double[] means = [.. recorder?.Columns.Take(recorder.StudyColumns.Count).Select(statistics.MeanOf) ?? []];
        StudyResult result = PresentMeans(inner, means);
        result.Rows.AddRange(inner?.StatisticsFrom(means) ?? []);
        AddRows(result);
        AddHeadlinesAndCharts(result);
        if (!_failures.IsEmpty)
        {
            result.Tables.Add(_failures.Table());
        }

        AddSobolIndices(result);
        WarnIfNothingVaries(result);

        double rankError = statistics.Columns.Max(column => column.Quantiles.RankError);
        string accuracy = rankError == 0 ? "exact" : $"within {100 * rankError:G2} percentile points";
        result.Notes["quantiles"] = accuracy;
        string approximation = rankError == 0 ? "" : $" Percentiles are approximate: {accuracy} of the sample's own.";
        return result with
        {
            Outcome = _failures.AnyFailed ? Outcome.NotConverged : Outcome.Done,
            Summary = result.Summary + approximation + DroppedSentence() + _failures.Sentences(),
        };
    }

    private StudyResult PresentMeans(IEnsembleStudy? inner, double[] means)
    {
        string design = Binder.KeyOf(ensemble.Keys.Design.ToString()).Replace("latin_", "Latin ");
        bool hasDistributions = ensemble.Parameters.Any(parameter => parameter.HasDistribution);
        bool areMembers = ensemble.Keys.Members is not null && !hasDistributions;
        string kindOfDraws = areMembers ? "members" : $"{design} draws";
        string sample = $"{statistics.SuccessfulDraws:N0} {kindOfDraws}";
        if (inner is null)
        {
            return new StudyResult(Outcome.Done, $"Statistics of {sample}.");
        }

        return inner.Present(means, basis: $"mean of {sample}");
    }

    private void AddRows(StudyResult result)
    {
        // The years of each statistic stand together, as a series.
        foreach (var series in statistics.Columns.SelectMany(RowsOf).GroupBy(row => row.Variable))
        {
            result.Rows.AddRange(series);
        }

        foreach (Column column in statistics.MeanOnlyColumns)
        {
            result.Rows.Add(column.StatisticRow("mean", statistics.MeanOf(column)));
        }

        result.Rows.Add(new ResultRow("draws", Unit: "1", Year: null, ensemble.Draws));
        result.Rows.Add(new ResultRow("draws_failed", Unit: "1", Year: null, statistics.Failures.Count));
    }

    /// <summary>All statistics of a column, the mean first.</summary>
    private List<ResultRow> RowsOf(ColumnStatistics columnStatistics)
    {
        var (column, moments, quantiles) = columnStatistics;
        List<ResultRow> rows =
        [
            column.StatisticRow("mean", moments.Mean),
            column.StatisticRow("se", moments.StandardError),
            column.StatisticRow("sd", moments.StandardDeviation),
        ];
        foreach (double percentile in ensemble.Keys.Percentiles.Distinct())
        {
            string name = double.IsInteger(percentile) ? $"p{percentile:00}" : $"p{percentile}";
            rows.Add(column.StatisticRow(name, quantiles.Quantile(percentile / 100)));
        }

        return rows;
    }

    private void AddHeadlinesAndCharts(StudyResult result)
    {
        // Elements come last, so that many of them do not crowd out the rest.
        var worldFirst = statistics
            .Series()
            .OrderBy(series => IndexedName.Parse(series[0].Column.Stem).Label is not null);
        ColumnStatistics[] headlines = [.. worldFirst.SelectMany(HeadlinesOf).Take(MaxHeadlines)];
        foreach (ColumnStatistics headline in headlines)
        {
            List<ResultRow> rows = RowsOf(headline);
            result.Headline.AddRange(headlines.Length > MaxHeadlinesInFull ? rows.Take(1) : rows);
        }

        // The sample's charts go after the inner study's main chart, and before its details.
        int position = Math.Min(1, result.Charts.Count);
        result.Charts.InsertRange(position, SampleCharts.Draw(ensemble, statistics, headlines));
    }

    /// <summary>Each year of a study's own result was asked for, as that of a pulse is.</summary>
    private static ColumnStatistics[] HeadlinesOf(ColumnStatistics[] series) =>
        series[0].Column.Qualifier != "" && series.Length <= MaxHeadlinesInFull ? series : [HeadlineOf(series)];

    /// <summary>
    /// The one number of a variable to show first: that of 2100 or of the year nearest it, and of a price its first.
    /// </summary>
    private static ColumnStatistics HeadlineOf(ColumnStatistics[] series)
    {
        string name = IndexedName.Parse(series[0].Column.Stem).Name;
        bool isPrice = name is SharedQuantities.SocialCost or SharedQuantities.RegionalSocialCost or "social_cost";
        if (isPrice)
        {
            return Simulation.FirstMeaningfulPrice(series, price => price.Moments.Mean)!;
        }

        return series.MinBy(statistics => YearsFromCenturyEnd(statistics.Column))!;
    }

    private static int YearsFromCenturyEnd(Column column) =>
        column.Year is null ? 0 : Math.Abs(Simulation.CenturyEnd - column.Year.Value);

    private void AddSobolIndices(StudyResult result)
    {
        List<Cell[]> tableRows = [];
        foreach (ColumnSensitivity sensitivity in statistics.Sensitivities.Where(sensitivity => sensitivity.IsDefined))
        {
            Column column = sensitivity.Statistics.Column;
            foreach (var (parameter, index) in ensemble.Parameters.Zip(sensitivity.Indices))
            {
                string subcase = column.Subcase is null ? parameter.Name : $"{column.Subcase}/{parameter.Name}";
                Column share = column with { Unit = "1", Subcase = subcase };
                result.Rows.Add(share.StatisticRow("sobol_first", index.FirstOrder.Value));
                result.Rows.Add(share.StatisticRow("sobol_total", index.Total.Value));

                Cell[] labels = [column.Variable, column.Year, subcase];
                tableRows.Add([.. labels, .. WithInterval(index.FirstOrder), .. WithInterval(index.Total)]);
            }
        }

        if (tableRows.Count > 0)
        {
            string[] indexHeadings = ["first", "first_low", "first_high", "total", "total_low", "total_high"];
            result.Tables.Add(
                new Table(SobolTableName, ["variable", "year", "parameter", .. indexHeadings], tableRows)
            );
        }
    }

    private static Cell[] WithInterval(RatioOfMeans index) =>
        [index.Value, index.Value - index.ConfidenceHalfWidth, index.Value + index.ConfidenceHalfWidth];

    private void WarnIfNothingVaries(StudyResult result)
    {
        const string Reason = "all draws give the same results. Vary another key, or record another result.";
        if (statistics.SuccessfulDraws > 1 && statistics.Columns.All(column => column.Moments.StandardDeviation == 0))
        {
            result.Warnings.AddRange(
                ensemble.Parameters.Select(parameter => UnusedKeys.NoEffectWarning(parameter.Path, Reason))
            );
        }
    }

    private string DroppedSentence()
    {
        if (dropped.Length == 0)
        {
            return "";
        }

        int? firstYear = dropped.Min(column => column.Year);
        return $" Some draws fail after {ensemble.LastYear}, so there are no statistics from {firstYear} on.";
    }
}
