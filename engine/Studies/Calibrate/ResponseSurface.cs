using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>The fits at all points of a design as one result.</summary>
internal static class ResponseSurface
{
    public static StudyResult Of(SweepGrid design, StudyResult[] fits)
    {
        StudyResult surface = SweepReport.Build(
            "response_surface",
            design,
            [.. fits.Select(fit => new SweepPoint(fit.Outcome, fit.Summary, fit.Headline))],
            []
        );

        // The last headline figure of a fit is its error, and the fit with the largest is the one to look at.
        int worst = Enumerable.Range(0, fits.Length).MaxBy(point => fits[point].Headline.LastOrDefault()?.Value ?? 0);
        string name = design.NameOf(worst)!;
        ResultRow[] extremes =
        [
            .. surface
                .Headline.Concat(fits[worst].Headline.TakeLast(1))
                .Zip(["lowest", "highest", "worst"], (row, which) =>
                    row with
                    {
                        Variable = $"{row.Variable}_{which}",
                        Subcase = null,
                    }
                ),
        ];
        return surface with
        {
            Summary =
                surface.Outcome == Outcome.Done
                    ? $"Fitted each of {fits.Length} runs. The worst fit is at {name}."
                    : surface.Summary,
            Rows =
            [
                .. extremes,
                .. fits.SelectMany((fit, point) => fit.Rows.Select(row => row with { Subcase = design.NameOf(point) })),
            ],
            Headline = [.. extremes],
            Charts =
            [
                .. surface.Charts,
                .. fits[worst]
                    .Charts.Select(chart =>
                        chart with
                        {
                            Caption = $"The worst fit, at {name}. {chart.Caption}".TrimEnd(),
                        }
                    ),
            ],
            Files = fits.SelectMany(
                    (fit, point) => fit.Files.Select(file => ($"{design.NameOf(point)}.{file.Key}", file.Value))
                )
                .DistinctBy(file => file.Item1)
                .ToDictionary(),
        };
    }
}
