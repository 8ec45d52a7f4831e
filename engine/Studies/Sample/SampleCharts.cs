using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

internal static class SampleCharts
{
    private const int Bins = 40,
        FewestYears = 3;

    /// <param name="leading">The spreads that get a histogram and sensitivity bars.</param>
    public static IEnumerable<Chart> Of(EnsembleStatistics tally, ColumnStatistics[] leading, Ensemble ensemble) =>
        [
            .. tally
                .Spreads.GroupBy(spread => (spread.Column.Variable, spread.Column.Subcase))
                .Where(series => series.Count() >= FewestYears)
                .Select(series => Fan([.. series], ensemble.Keys.Percentiles)),
            .. leading
                .Where(spread => spread.Quantiles.Quantile(0.005) < spread.Quantiles.Quantile(0.995))
                .Select(Histogram),
            .. tally
                .Spreads.Zip(tally.Indices)
                .Where(pair => leading.Contains(pair.First) && double.IsFinite(pair.Second[0].Total.Value))
                .Select(pair => Sensitivity(pair.First.Column, pair.Second, ensemble.Uncertainties)),
        ];

    private static string Words(Column column) =>
        $"{column.Variable.Replace('_', ' ')}{(column.Year is { } year ? $" in {year}" : "")}{(column.Subcase is null ? "" : $", {column.Subcase}")}";

    /// <summary>The percentiles pair up from the outside in.</summary>
    private static Chart Fan(ColumnStatistics[] series, double[] percentiles)
    {
        double[] years = [.. series.Select(spread => (double)spread.Column.Year!)],
            sorted = [.. percentiles.Distinct().Order()];
        (double Low, double High)[] bands =
        [
            .. Enumerable.Range(0, sorted.Length / 2).Select(i => (sorted[i], sorted[^(i + 1)])),
        ];
        string name = series[0].Column.Subcase ?? "";
        return new Chart($"{Chart.TitleOf(series[0].Column.Variable)} over the draws")
        {
            Caption =
                $"The line is the median.{string.Concat(bands.Select(band => $" A band spans {band.Low} to {band.High}%."))}",
            Y = new Axis("", series[0].Column.Unit),
            Traces =
            [
                .. bands.Select(band => Trace.Band(name, years, At(band.Low), At(band.High))),
                Trace.Line(name, years, At(50)),
            ],
        };

        IEnumerable<double> At(double percent) => series.Select(spread => spread.Quantiles.Quantile(percent / 100));
    }

    private static Chart Histogram(ColumnStatistics spread)
    {
        QuantileSketch values = spread.Quantiles;
        var (low, high) = (values.Quantile(0.005), values.Quantile(0.995));
        double[] edges = [.. Enumerable.Range(0, Bins + 1).Select(edge => double.Lerp(low, high, (double)edge / Bins))];
        double[] below = [values.ShareAtMost(Math.BitDecrement(low)), .. edges.Skip(1).Select(values.ShareAtMost)];
        return new Chart($"Distribution of {Words(spread.Column)}")
        {
            Caption = "The middle 99% of the draws.",
            X = new Axis("", spread.Column.Unit),
            Y = new Axis("density"),
            Traces =
            [
                Trace.Histogram("", edges, below.Zip(below.Skip(1), (from, to) => (to - from) * Bins / (high - low))),
            ],
        };
    }

    private static Chart Sensitivity(Column column, SobolIndex[] indices, UncertainParameter[] uncertainties)
    {
        (string Name, SobolIndex Index)[] ranked =
        [
            .. uncertainties
                .Select(uncertainty => uncertainty.Name)
                .Zip(indices)
                .OrderByDescending(pair => pair.Second.Total.Value),
        ];
        string[] names = [.. ranked.Select(pair => pair.Name)];
        return new Chart($"What drives {Words(column)}")
        {
            Caption = "Sobol indices. The table gives their 95% intervals.",
            X = new Axis("share of the variance"),
            Traces =
            [
                Trace.Bars("alone", names, ranked.Select(pair => pair.Index.FirstOrder.Value)),
                Trace.Bars("with interactions", names, ranked.Select(pair => pair.Index.Total.Value)),
            ],
        };
    }
}
