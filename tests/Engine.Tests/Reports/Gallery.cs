namespace CouplingEngine.Engine.Tests.Reports;

/// <summary>A made-up run with every form of chart, and markup wherever a user's text can stand.</summary>
internal static class Gallery
{
    public const string Markup = "</script><b>";

    public static FieldRow Warming { get; } =
        new(
            "warming",
            "K",
            2100,
            new Field(new Grid([100, 220, 340, 460], [-90, 0, 90], [0, 1, 0.5, 0, 0, 1]), [1, 2, 3, 4, 5, 6])
        );

    public static RunRecord Run(params StudyResult[] results) =>
        new(
            TestEngine.Json($$"""{ "version": 1, "title": "{{Markup}}" }"""),
            [.. results.Select((result, i) => new CaseResult(i == 0 ? Markup : $"={i}+1", result, TimeSpan.Zero))],
            new Dictionary<string, string>(),
            DateTimeOffset.UnixEpoch
        );

    public static StudyResult Result(double scale) =>
        new(Outcome.Done, Markup)
        {
            Rows =
            [
                new("temperature", "K", 2000, 0.1),
                new("temperature", "K", 2100, scale / 3),
                new("temperature", "K", 2050, 1, "low"),
                new(Markup, Markup, null, scale),
            ],
            Headline = [new(Markup, Markup, null, scale)],
            Fields = [Warming with { Year = 2050 }, Warming, Warming with { Variable = "lat" }],
            Charts = Charts(scale),
        };

    public static List<Chart> Charts(double scale) =>
        [
            new("Fan")
            {
                Caption = Markup,
                Y = new Axis(Markup, Markup),
                Traces =
                [
                    Trace.Band(Markup, [2000, 2050, 2100], [0, 0.5, scale], [0, 2, 3 * scale]),
                    Trace.Line(Markup, [2000, 2050, 2100], [0, 1, 2 * scale]),
                    Trace.Points("observed", [2010, 2020], [0.3, double.NaN]),
                    Trace.HorizontalRule(Markup, 2),
                ],
            },
            new("Histogram")
            {
                X = new Axis("cost", "USD"),
                Traces = [Trace.Histogram("", [0, 1, 2, 4], [1, 3 * scale, 2]), Trace.VerticalRule("mean", scale)],
            },
            new("Risk")
            {
                X = new Axis("loss") { Logarithmic = true },
                Traces = [Trace.Steps("", [1, 10 * scale, 100], [0.2, 0.7, 1])],
            },
            new("Bars")
            {
                X = new Axis("index"),
                Traces =
                [
                    Trace.Bars("first", [Markup, "b"], [0.5, 0.1]),
                    Trace.Bars("total", [Markup, "b"], [0.6, 0.3]),
                ],
            },
            new("Tornado")
            {
                X = new Axis("loss"),
                Traces = [Trace.Ranges("", ["a", "b"], [1, 6], [9, 4 * scale]), Trace.VerticalRule("base", 5)],
            },
            new("Surface")
            {
                X = new Axis("a"),
                Y = new Axis("b"),
                Surface = new Surface(new Axis("c", Markup), [1, 3, 2], [1, 2], [1, 3, 2, 2, double.NaN, 3])
                {
                    Levels = [2.5],
                },
            },
            Chart.Map("Map", Warming, 2.5),
            new("Table")
            {
                Table = new Table(
                    "table",
                    [Markup, "b", "zeros"],
                    [
                        [Markup, 1.5, 0],
                        ["x", default, 0],
                    ]
                ),
            },
            new("Diagram")
            {
                Diagram = new Diagram(
                    [
                        new("a", Markup, NodeShape.Box, Markup),
                        new("b", "chance", NodeShape.Ellipse),
                        new("c", "value", NodeShape.Diamond),
                        new("d", "leaf", NodeShape.Plain),
                        new("e", "alone"),
                    ],
                    [
                        new("a", "b", Markup),
                        new("b", "c"),
                        new("a", "c", "two\nlines"),
                        new("c", "a", Dashed: true),
                        new("b", "d"),
                    ]
                ),
            },
        ];
}
