using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// The charts of a sample: a fan for each series, and a histogram and Sobol bars for each headline figure.
/// </summary>
internal static class SampleCharts
{
    private const int MinYearsInFan = 3;
    private const double MedianPercentile = 50;
    private const int HistogramBins = 40;

    // A histogram shows the middle 99% of the draws.
    private const double HistogramLowShare = 0.005;
    private const double HistogramHighShare = 0.995;

    public static List<Chart> Draw(Ensemble ensemble, EnsembleStatistics statistics, ColumnStatistics[] headlines)
    {
        List<Chart> charts = [];
        foreach (ColumnStatistics[] series in statistics.Series().Where(series => series.Length >= MinYearsInFan))
        {
            charts.Add(Fan(series, ensemble.Keys.Percentiles));
        }

        foreach (ColumnStatistics headline in headlines)
        {
            double low = headline.Quantiles.Quantile(HistogramLowShare);
            double high = headline.Quantiles.Quantile(HistogramHighShare);
            if (low < high)
            {
                charts.Add(Histogram(headline, low, high));
            }
        }

        foreach (ColumnSensitivity sensitivity in statistics.Sensitivities)
        {
            if (headlines.Contains(sensitivity.Statistics) && sensitivity.IsDefined)
            {
                charts.Add(SobolBars(sensitivity, ensemble.Parameters));
            }
        }

        return charts;
    }

    /// <summary>The median, within bands between the percentiles, which pair up from the outside in.</summary>
    private static Chart Fan(ColumnStatistics[] series, double[] percentiles)
    {
        Column column = series[0].Column;
        string name = column.Subcase ?? "";
        double[] years = [.. series.Select(statistics => (double)statistics.Column.Year!)];
        double[] ascending = [.. percentiles.Distinct().Order()];

        string caption = "The line is the median.";
        List<Trace> bands = [];
        for (int band = 0; band < ascending.Length / 2; band++)
        {
            double low = ascending[band];
            double high = ascending[^(band + 1)];
            bands.Add(Trace.Band(name, years, PathOf(low), PathOf(high)));
            caption += $" A band spans {low} to {high}%.";
        }

        return new Chart($"{Chart.TitleOf(column.Variable)} over the draws")
        {
            Caption = caption,
            Y = new Axis("", column.Unit),
            Traces = [.. bands, Trace.Line(name, years, PathOf(MedianPercentile))],
        };

        IEnumerable<double> PathOf(double percentile) =>
            series.Select(statistics => statistics.Quantiles.Quantile(percentile / 100));
    }

    private static Chart Histogram(ColumnStatistics statistics, double low, double high)
    {
        QuantileSketch values = statistics.Quantiles;
        double[] edges = new double[HistogramBins + 1];
        for (int edge = 0; edge < edges.Length; edge++)
        {
            edges[edge] = double.Lerp(low, high, (double)edge / HistogramBins);
        }

        // A bin includes its upper edge, and the first its lower edge too.
        double shareBelowLow = values.ShareAtMost(Math.BitDecrement(low));
        double[] cumulative = [shareBelowLow, .. edges.Skip(1).Select(values.ShareAtMost)];
        IEnumerable<double> shares = cumulative.Zip(cumulative.Skip(1), (from, to) => to - from);
        IEnumerable<double> densities = shares.Select(share => share * HistogramBins / (high - low));
        return new Chart($"Distribution of {Describe(statistics.Column)}")
        {
            Caption = "The middle 99% of the draws.",
            X = new Axis("", statistics.Column.Unit),
            Y = new Axis("density"),
            Traces = [Trace.Histogram("", edges, densities)],
        };
    }

    private static Chart SobolBars(ColumnSensitivity sensitivity, UncertainParameter[] parameters)
    {
        var named = parameters.Zip(sensitivity.Indices, (parameter, index) => (parameter.Name, Index: index));
        var ranked = named.OrderByDescending(bar => bar.Index.Total.Value).ToArray();
        string[] names = [.. ranked.Select(bar => bar.Name)];
        return new Chart($"What drives {Describe(sensitivity.Statistics.Column)}")
        {
            Caption = "Sobol indices. The table gives their 95% intervals.",
            X = new Axis("share of the variance"),
            Traces =
            [
                Trace.Bars("alone", names, ranked.Select(bar => bar.Index.FirstOrder.Value)),
                Trace.Bars("with interactions", names, ranked.Select(bar => bar.Index.Total.Value)),
            ],
        };
    }

    /// <summary>Such as "peak warming" or "temperature in 2100".</summary>
    private static string Describe(Column column)
    {
        string variable = column.Variable.Replace('_', ' ');
        string year = column.Year is null ? "" : $" in {column.Year}";
        string subcase = column.Subcase is null ? "" : $", {column.Subcase}";
        return variable + year + subcase;
    }
}
