namespace CouplingEngine.Studies.Sweep;

/// <summary>
/// Draws each recorded number: as contours over two axes of numbers, and as lines or bars along the last axis.
/// </summary>
/// <param name="levels">The contours to draw of the first recorded number.</param>
internal sealed class SweepCharts(SweepGrid grid, List<SweepPoint> points, double[] levels)
{
    private const int MaxLines = 8;
    private const int MaxTableRows = 2000;

    private SweepAxis LastAxis => grid.Axes[^1];

    public List<Chart> Draw(Table table)
    {
        List<Chart> charts = [];
        var recorded = points.SelectMany(point => point.Rows).DistinctBy(row => row.Variable);
        foreach (var (index, result) in recorded.Index())
        {
            double[] values = [.. points.Select(point => point.ValueOf(result.Variable) ?? double.NaN)];
            if (grid.HasTwoNumericAxes)
            {
                charts.Add(DrawSurface(result, values, contours: index == 0 ? levels : []));
            }

            charts.Add(DrawAlongLastAxis(result, values));
        }

        if (table.Rows.Count <= MaxTableRows)
        {
            charts.Add(new Chart("Points") { Table = table });
        }

        return charts;
    }

    private static double[] NumbersOf(SweepAxis axis) => [.. axis.Values.Select(value => value.Number)];

    private static Axis ChartAxisOf(SweepAxis axis) => new(axis.Label.Replace('_', ' '));

    private static Axis ChartAxisOf(ResultRow result) => new(result.Variable.Replace('_', ' '), result.Unit);

    private Chart DrawSurface(ResultRow result, double[] values, double[] contours)
    {
        SweepAxis rows = grid.Axes[0];
        SweepAxis columns = grid.Axes[1];
        Axis x = ChartAxisOf(columns);
        Axis y = ChartAxisOf(rows);
        return new Chart($"{Chart.TitleOf(result.Variable)} over {y.Label} and {x.Label}")
        {
            X = x,
            Y = y,
            Surface = new Surface(ChartAxisOf(result), NumbersOf(columns), NumbersOf(rows), values)
            {
                Levels = contours,
            },
        };
    }

    private Chart DrawAlongLastAxis(ResultRow result, double[] values)
    {
        int pointsPerLine = LastAxis.Values.Count;
        int lines = grid.Count / pointsPerLine;
        int drawn = Math.Min(lines, MaxLines);

        // The lines that are drawn are spread evenly from the grid's first to its last.
        List<Trace> traces = [];
        for (long i = 0; i < drawn; i++)
        {
            int line = (int)(i * (lines - 1) / Math.Max(drawn - 1, 1));
            int firstPoint = line * pointsPerLine;
            traces.Add(DrawLine(firstPoint, values[firstPoint..(firstPoint + pointsPerLine)]));
        }

        Axis sweptAxis = ChartAxisOf(LastAxis);
        return new Chart($"{Chart.TitleOf(result.Variable)} by {sweptAxis.Label}")
        {
            Caption = drawn < lines ? $"{drawn} of the grid's {lines} lines." : null,
            X = LastAxis.IsNumeric ? sweptAxis : ChartAxisOf(result),
            Y = LastAxis.IsNumeric ? ChartAxisOf(result) : new Axis(""),
            Traces = traces,
        };
    }

    /// <summary>One line of the grid, which is named for its values on the other axes.</summary>
    private Trace DrawLine(int firstPoint, double[] values)
    {
        var otherAxes = grid.Axes[..^1]
            .Zip(grid.At(firstPoint), (axis, value) => $"{axis.Label} {SweepGrid.CellOf(value)}");
        string name = string.Join(", ", otherAxes);
        if (!LastAxis.IsNumeric)
        {
            return Trace.Bars(name, LastAxis.Values.Select(value => SweepGrid.CellOf(value).ToString()), values);
        }

        double[] positions = NumbersOf(LastAxis);
        Array.Sort(positions, values);
        return Trace.Line(name, positions, values);
    }
}
