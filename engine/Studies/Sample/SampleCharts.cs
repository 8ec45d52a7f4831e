using CouplingEngine.Numerics.Sampling;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// The charts of a sample: a fan for each series, and a histogram and Sobol bars for each headline figure. The
/// elements of an indexed result share one chart.
/// </summary>
internal static class SampleCharts
{
    private const int MinYearsInFan = 3;
    private const int MaxFansInChart = 4;
    private const double MedianPercentile = 50;
    private const int HistogramBins = 40;

    // A histogram shows the middle 99% of the draws.
    private const double HistogramLowShare = 0.005;
    private const double HistogramHighShare = 0.995;

    public static List<Chart> Draw(Ensemble ensemble, EnsembleStatistics statistics, ColumnStatistics[] headlines)
    {
        List<Chart> charts = [];
        var families = statistics.Series().GroupBy(series => FamilyOf(series[0].Column));
        foreach (ColumnStatistics[][] family in families.Select(Enumerable.ToArray))
        {
            if (family.Length > 1)
            {
                charts.AddRange(OfElements(family, ensemble));
                headlines = [.. headlines.Except(family.SelectMany(series => series))];
            }
            else if (family[0].Length >= MinYearsInFan)
            {
                charts.Add(Fan(family[0], ensemble.Keys.Percentiles, family[0][0].Column.Subcase ?? ""));
            }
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

    private static (string Name, bool HasLabel, string? Subcase) FamilyOf(Column column)
    {
        var (name, label) = IndexedName.Parse(column.Variable);
        return (name, label is not null, column.Subcase);
    }

    /// <summary>The fans of a few labels together, and of more labels or fewer years the medians alone.</summary>
    /// <param name="family">The series of each label.</param>
    private static IEnumerable<Chart> OfElements(ColumnStatistics[][] family, Ensemble ensemble)
    {
        string title = $"{Chart.TitleOf(FamilyOf(family[0][0].Column).Name)} over the draws";
        if (family.Length <= MaxFansInChart && family[0].Length >= MinYearsInFan)
        {
            Chart[] fans = [.. family.Select(series => Fan(series, ensemble.Keys.Percentiles, LabelOf(series)))];
            return [fans[0] with { Title = title, Traces = [.. fans.SelectMany(fan => fan.Traces)] }];
        }

        const string Caption = "The medians. The results have the other percentiles.";
        if (family[0].Length == 1)
        {
            return [RegionCharts.Bars(title, family.Select(series => MedianOf(series[0]))) with { Caption = Caption }];
        }

        Model model = ensemble.InnerCase.Model;
        ResultRow[] medians = [.. family.SelectMany(series => series).Select(MedianOf)];
        var names = new ResultNames(model, medians);
        return medians
            .Where(row => names[row.Variable].Dimension is not null)
            .GroupBy(row => names[row.Variable].Dimension)
            .Select(rows => RegionCharts.Of(LabelView.Paths, model, $"{title}, by {rows.Key}", [.. rows], names))
            .Select(chart => chart with { Caption = Caption });
    }

    private static string LabelOf(ColumnStatistics[] series) => IndexedName.Parse(series[0].Column.Variable).Label!;

    private static ResultRow MedianOf(ColumnStatistics statistics) =>
        statistics.Column.Row(statistics.Quantiles.Quantile(MedianPercentile / 100));

    /// <summary>The median, within bands between the percentiles, which pair up from the outside in.</summary>
    private static Chart Fan(ColumnStatistics[] series, double[] percentiles, string name)
    {
        Column column = series[0].Column;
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
