namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>The tables of the manual that hold results, as Markdown.</summary>
internal static class ValidationTables
{
    private static readonly string[] Climates = ["dice-printed", "dice", "page", "fund", "udeb"],
        Damages = ["fidf", "dice2007", "weitzman"],
        Rates = ["2.5", "3", "5"];

    public static string Counts(IEnumerable<PublishedFigure> figures) =>
        Table(
            "| Example | Published figures | Within their tolerance |\n| --- | ---: | ---: |",
            figures
                .Where(figure => figure.Tolerance is not null)
                .GroupBy(figure => figure.Config)
                .Select(config =>
                    new[] { $"`{config.Key}.json`", $"{config.Count()}", $"{config.Count(figure => figure.IsMet)}" }
                )
        );

    public static string SideBySide(IEnumerable<PublishedFigure> figures) =>
        Table(
            "| Example | Case | Result | Published | Here | Unit |\n| --- | --- | --- | ---: | ---: | --- |",
            figures.Select(figure =>
                new[]
                {
                    figure.Config,
                    figure.Case == "default" ? "" : figure.Case,
                    $"`{figure.Ours.Variable}` {figure.Ours.Year}".TrimEnd(),
                    $"{figure.Published:G8}",
                    figure.Ours.Value.ToString(
                        $"F{Math.Clamp($"{figure.Published:G8}.".Split('.')[1].Length + 1, 2, 4)}"
                    ),
                    figure.Ours.Unit == "1" ? "" : figure.Ours.Unit,
                }
            )
        );

    /// <summary>Table 1 of Marten (2011), with the published means in parentheses.</summary>
    public static string SocialCosts(RunRecord run, IReadOnlyList<PublishedFigure> figures) =>
        Table(
            "| Rate | Damage | DICE as printed | DICE | PAGE | FUND | UDEB |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |",
            from rate in Rates
            from damage in Damages
            select (string[])
                [
                    $"{rate}%",
                    $"`{damage}`",
                    .. Climates.Select(climate =>
                    {
                        ResultRow ours = run
                            .Cases.Single(studyCase => studyCase.Name.Contains($"/{climate}/"))
                            .Result.Rows.Single(row => row.Variable == $"scc_mean_{damage}_{rate}pct");
                        return $"{ours.Value:F1}{figures.Where(figure => ReferenceEquals(figure.Ours, ours)).Select(figure => $" ({figure.Published})").SingleOrDefault()}";
                    }),
                ]
        );

    public static string OracleVariants(RunRecord run) =>
        Table(
            "| Case | Caps (GtC) | Cost | Area | Actual area | Climate years |\n| --- | --- | ---: | ---: | ---: | ---: |",
            from studyCase in run.Cases
            let result = studyCase.Result
            let caps = result.Series("cap").Select(cap => $"{cap:F0}").ToArray()
            select new[]
            {
                $"`{studyCase.Name}`",
                caps.Length > 4 ? $"..., {caps[^1]}" : string.Join(", ", caps),
                $"{result.Value("policy_cost"):F2}",
                $"{result.Series("area_over_threshold")[^1]:F3}",
                $"{result.Series("area_over_threshold_actual")[^1]:F3}",
                $"{result.Value("climate_years"):N0}",
            }
        );

    public static string Frontier(StudyResult sweep) =>
        Table(
            "| Area limit | Highest area | Cost (trillion USD1990) | Share of consumption | Climate years |\n| ---: | ---: | ---: | ---: | ---: |",
            sweep
                .Tables[0]
                .Rows.Select(
                    (row, point) =>
                        new[]
                        {
                            $"{row[0].Number}",
                            $"{sweep.Series("highest_area")[point]:F3}",
                            $"{sweep.Series("cost")[point]:F3}",
                            $"{100 * sweep.Series("cost_share")[point]:F3}%",
                            $"{sweep.Series("climate_years")[point]:N0}",
                        }
                )
        );

    private static string Table(string header, IEnumerable<string[]> rows) =>
        string.Join('\n', rows.Select(row => $"| {string.Join(" | ", row)} |").Prepend(header));
}
