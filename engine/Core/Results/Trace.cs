namespace CouplingEngine.Core.Results;

/// <summary>How a <see cref="Trace"/> is drawn.</summary>
public enum Mark
{
    Line,
    Points,
    Steps,
    Band,
    Histogram,
    Bars,
    Ranges,
    HorizontalRule,
    VerticalRule,
}

/// <summary>
/// One set of marks in a chart. Traces of one name share a color and an entry in the legend, as a fan and its median
/// should.
/// </summary>
/// <param name="Name">May be empty where the case's name says all.</param>
public sealed record Trace(Mark Mark, string Name, double[] X, double[] Y)
{
    /// <summary>The far end of a band or of each range.</summary>
    public double[] Ends { get; init; } = [];

    /// <summary>The names of bars and ranges, from the top.</summary>
    public string[] Labels { get; init; } = [];

    /// <summary>Drawn dashed, as something to compare with.</summary>
    public bool IsReference { get; init; }

    public static Trace Line(string name, IEnumerable<double> x, IEnumerable<double> y) =>
        new(Mark.Line, name, [.. x], [.. y]);

    /// <param name="rows">Rows that have years.</param>
    public static Trace Line(string name, IEnumerable<ResultRow> rows) =>
        Line(name, rows.Select(row => (double)row.Year!), rows.Select(row => row.Value));

    public static Trace Points(string name, IEnumerable<double> x, IEnumerable<double> y) =>
        new(Mark.Points, name, [.. x], [.. y]);

    /// <summary>Each value holds until the next x, as in a cumulative distribution.</summary>
    public static Trace Steps(string name, IEnumerable<double> x, IEnumerable<double> y) =>
        new(Mark.Steps, name, [.. x], [.. y]);

    /// <summary>A translucent area. Several of one name make a fan.</summary>
    public static Trace Band(
        string name,
        IEnumerable<double> x,
        IEnumerable<double> lower,
        IEnumerable<double> upper
    ) => new(Mark.Band, name, [.. x], [.. lower]) { Ends = [.. upper] };

    /// <param name="edges">One more than there are heights.</param>
    public static Trace Histogram(string name, IEnumerable<double> edges, IEnumerable<double> heights) =>
        new(Mark.Histogram, name, [.. edges], [.. heights]);

    /// <summary>Horizontal bars from zero, along the X axis.</summary>
    public static Trace Bars(string name, IEnumerable<string> labels, IEnumerable<double> values) =>
        new(Mark.Bars, name, X: [.. values], Y: []) { Labels = [.. labels] };

    /// <summary>
    /// Horizontal bars between two values each. With a <see cref="VerticalRule"/> at the base they make a tornado
    /// diagram.
    /// </summary>
    public static Trace Ranges(
        string name,
        IEnumerable<string> labels,
        IEnumerable<double> from,
        IEnumerable<double> to
    ) => new(Mark.Ranges, name, X: [.. from], Y: []) { Labels = [.. labels], Ends = [.. to] };

    /// <summary>A labeled line across the chart, such as a limit.</summary>
    public static Trace HorizontalRule(string name, double y) => new(Mark.HorizontalRule, name, X: [], Y: [y]);

    public static Trace VerticalRule(string name, double x) => new(Mark.VerticalRule, name, X: [x], Y: []);
}
