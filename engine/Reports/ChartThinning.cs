using System.Globalization;

namespace CouplingEngine.Reports;

/// <summary>
/// Keeps the curves of a run to a number of points that a browser can hold. Of each stretch of a curve the lowest and
/// the highest point stay, so that no peak is lost.
/// </summary>
internal sealed class ChartThinning
{
    /// <summary>Over all curves of a run: about 10 MB of JSON.</summary>
    private const int MaxPoints = 400_000;

    private const int FewestPointsPerCurve = 100;
    private const string Remark = "Thinned to fit the page; the CSV files have every value.";

    private static readonly int[] RoundSteps = [1, 2, 5, 10, 25, 50];

    private readonly int _pointsPerCurve;

    /// <summary>Paths by label keep one year in so many, the same for all labels, as a map needs.</summary>
    private readonly int _yearsPerPoint;

    public ChartThinning(IEnumerable<Chart> charts)
    {
        Trace[] curves = [.. charts.SelectMany(chart => chart.Traces).Where(IsCurve)];
        bool fits = curves.Sum(curve => (long)curve.X.Length) <= MaxPoints;
        _pointsPerCurve = fits ? int.MaxValue : Math.Max(FewestPointsPerCurve, MaxPoints / curves.Length);

        LabeledValues[] labeled = [.. charts.Select(chart => chart.ByLabel).OfType<LabeledValues>()];
        long PointsAt(int step) => labeled.Sum(paths => (long)paths.Labels.Length * KeptYears(paths, step).Length);
        _yearsPerPoint = RoundSteps.FirstOrDefault(step => PointsAt(step) <= MaxPoints, RoundSteps[^1]);
    }

    /// <summary>To the digits that a chart shows, which halves the page where there are many labels.</summary>
    public static double Round(double value) =>
        double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public Chart Apply(Chart chart)
    {
        if (chart.ByLabel is { } labeled)
        {
            return Thin(chart, labeled);
        }

        if (!chart.Traces.Exists(IsTooLong))
        {
            return chart;
        }

        return chart with
        {
            Traces = [.. chart.Traces.Select(trace => IsTooLong(trace) ? Thin(trace) : trace)],
            Caption = $"{chart.Caption} {Remark}".TrimStart(),
        };
    }

    private static bool IsCurve(Trace trace) => trace.Mark is Mark.Line or Mark.Steps or Mark.Points or Mark.Band;

    /// <summary>The positions of the first and the last year, and of the first in each step.</summary>
    private static int[] KeptYears(LabeledValues paths, int step)
    {
        int[] years = paths.Years;
        bool IsKept(int index) =>
            index == 0 || index == years.Length - 1 || years[index] / step != years[index - 1] / step;
        return [.. Enumerable.Range(0, years.Length).Where(index => step == 1 || IsKept(index))];
    }

    private Chart Thin(Chart chart, LabeledValues paths)
    {
        int[] kept = KeptYears(paths, _yearsPerPoint);
        if (kept.Length == paths.Years.Length)
        {
            return chart;
        }

        T[] Keep<T>(T[] values) => Array.ConvertAll(kept, index => values[index]);
        return chart with
        {
            ByLabel = paths with { Years = Keep(paths.Years), Values = Array.ConvertAll(paths.Values, Keep) },
            Caption = $"{chart.Caption} {Remark}".TrimStart(),
        };
    }

    private bool IsTooLong(Trace trace) => IsCurve(trace) && trace.X.Length > _pointsPerCurve;

    private Trace Thin(Trace trace)
    {
        int count = trace.X.Length;
        double[] upperEdge = trace.Mark == Mark.Band ? trace.Ends : trace.Y;
        int stretchLength = (int)Math.Ceiling(2.0 * count / _pointsPerCurve);

        SortedSet<int> kept = [0, count - 1];
        foreach (int[] stretch in Enumerable.Range(0, count).Chunk(stretchLength))
        {
            kept.Add(stretch.MinBy(point => trace.Y[point]));
            kept.Add(stretch.MaxBy(point => upperEdge[point]));
        }

        return trace with
        {
            X = Keep(trace.X),
            Y = Keep(trace.Y),
            Ends = Keep(trace.Ends),
        };

        double[] Keep(double[] values) => values.Length == 0 ? [] : [.. kept.Select(point => values[point])];
    }
}
