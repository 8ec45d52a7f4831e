namespace CouplingEngine.Core.Results;

/// <summary>
/// A picture, described without saying how to draw it. It holds traces, a surface (with any traces over it), a table, a
/// diagram or values by label. Charts of traces that have the same title and axes in several cases are overlaid; other
/// charts of one title get a selector.
/// </summary>
public sealed record Chart(string Title)
{
    /// <summary>A sentence on how to read it.</summary>
    public string? Caption { get; init; }

    public Axis X { get; init; } = new("year");

    public Axis Y { get; init; } = new("");

    public List<Trace> Traces { get; init; } = [];

    public Surface? Surface { get; init; }

    public Table? Table { get; init; }

    public Diagram? Diagram { get; init; }

    public LabeledValues? ByLabel { get; init; }

    /// <summary>A variable over the years, with a line for each subcase; null if it has no years.</summary>
    public static Chart? Of(IEnumerable<ResultRow> rows, string variable, string? title = null)
    {
        List<ResultRow> found = [.. rows.Where(row => row.Variable == variable && row.Year is not null)];
        if (found.Count == 0)
        {
            return null;
        }

        var bySubcase = found.GroupBy(row => row.Subcase);
        return new Chart(title ?? TitleOf(variable))
        {
            Y = new Axis(Label: "", found[0].Unit),
            Traces = [.. bySubcase.Select(series => Trace.Line(series.Key ?? "", series))],
        };
    }

    /// <summary>A world map with coastlines, and a contour at each of <paramref name="levels"/>.</summary>
    public static Chart Map(string title, FieldRow row, params double[] levels)
    {
        Grid grid = row.Field.Grid;
        var quantity = new Axis(row.Variable, row.Unit);
        var surface = new Surface(quantity, [.. grid.LongitudeEdges], [.. grid.LatitudeEdges], [.. row.Field.Values])
        {
            Levels = levels,
            IsMap = true,
        };
        return new Chart(title)
        {
            X = new Axis("longitude"),
            Y = new Axis("latitude"),
            Surface = surface,
        };
    }

    /// <summary>A variable's name as words, such as "Carbon price" for <c>carbon_price</c>.</summary>
    public static string TitleOf(string variable)
    {
        if (variable.Length == 0)
        {
            return "";
        }

        return char.ToUpperInvariant(variable[0]) + variable[1..].Replace('_', ' ');
    }
}

/// <summary>An axis of a chart, or the color scale of a surface.</summary>
public sealed record Axis(string Label, string Unit = "")
{
    public bool Logarithmic { get; init; }
}

/// <summary>Values over two axes, drawn in color.</summary>
/// <param name="X">The positions of the columns; on a map, their edges.</param>
/// <param name="Y">The positions of the rows; on a map, their edges.</param>
/// <param name="Values">Row after row, X running fastest. NaN where there is none.</param>
public sealed record Surface(Axis Quantity, double[] X, double[] Y, double[] Values)
{
    /// <summary>The values at which to draw labeled contours.</summary>
    public double[] Levels { get; init; } = [];

    /// <summary>Whether X and Y are degrees east and north.</summary>
    public bool IsMap { get; init; }
}
