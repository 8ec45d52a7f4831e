namespace CouplingEngine.Studies.Sweep;

/// <summary>Each recorded number over the grid: contours over two axes of numbers, and lines or bars along the last axis.</summary>
internal sealed class SweepCharts(SweepGrid grid, List<SweepPoint> points, double[] levels)
{
    private const int MostLines = 8,
        MostTableRows = 2000;

    private SweepAxis Last => grid.Axes[^1];

    public List<Chart> Draw(Table table) =>
        [
            .. points
                .SelectMany(point => point.Rows)
                .DistinctBy(row => row.Variable)
                .SelectMany((row, index) => Of(row, index == 0 ? levels : [])),
            .. table.Rows.Count <= MostTableRows ? [new Chart("Points") { Table = table }] : Array.Empty<Chart>(),
        ];

    private static double[] Numbers(SweepAxis axis) => [.. axis.Values.Select(value => value.Number)];

    private static Axis Titled(SweepAxis axis) => new(axis.Label.Replace('_', ' '));

    private IEnumerable<Chart> Of(ResultRow recorded, double[] contours)
    {
        double[] values =
        [
            .. points.Select(point => point.Rows.Find(row => row.Variable == recorded.Variable)?.Value ?? double.NaN),
        ];
        var quantity = new Axis(recorded.Variable.Replace('_', ' '), recorded.Unit);
        string title = Chart.TitleOf(recorded.Variable);
        if (grid.Axes is [var rows, var columns] && rows.IsNumeric && columns.IsNumeric)
        {
            yield return new Chart($"{title} over {Titled(rows).Label} and {Titled(columns).Label}")
            {
                X = Titled(columns),
                Y = Titled(rows),
                Surface = new Surface(quantity, Numbers(columns), Numbers(rows), values) { Levels = contours },
            };
        }

        int length = Last.Values.Count,
            lines = grid.Count / length,
            drawn = Math.Min(lines, MostLines);
        var chosen = Enumerable
            .Range(0, drawn)
            .Select(line => length * (int)((long)line * (lines - 1) / Math.Max(drawn - 1, 1)));
        yield return new Chart($"{title} by {Titled(Last).Label}")
        {
            Caption = drawn < lines ? $"{drawn} of the grid's {lines} lines." : null,
            X = Last.IsNumeric ? Titled(Last) : quantity,
            Y = Last.IsNumeric ? quantity : new Axis(""),
            Traces = [.. chosen.Select(first => Along(first, values[first..(first + length)]))],
        };
    }

    private Trace Along(int first, double[] values)
    {
        string name = string.Join(
            ", ",
            grid.Axes[..^1].Zip(grid.At(first), (axis, value) => $"{axis.Label} {SweepGrid.CellOf(value)}")
        );
        if (!Last.IsNumeric)
        {
            return Trace.Bars(name, Last.Values.Select(value => SweepGrid.CellOf(value).ToString()), values);
        }

        double[] positions = Numbers(Last);
        Array.Sort(positions, values);
        return Trace.Line(name, positions, values);
    }
}
