using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Makes one result of the fits at all points of a design.</summary>
internal static class ResponseSurface
{
    public const string TableName = "response_surface";

    public static StudyResult Combine(SweepGrid design, StudyResult[] fits)
    {
        List<SweepPoint> points = [.. fits.Select(fit => new SweepPoint(fit.Outcome, fit.Summary, fit.Headline))];
        StudyResult surface = SweepReport.Build(TableName, design, points, levels: []);

        // The fit with the largest error is the one to look at.
        int worstPoint = Enumerable.Range(0, fits.Length).MaxBy(point => ErrorOf(fits[point]));
        StudyResult worstFit = fits[worstPoint];
        string worstName = design.NameOf(worstPoint)!;

        ResultRow[] extremes = Extremes(surface, worstFit);
        string summaryIfDone = $"Fitted each of {fits.Length} runs. The worst fit is at {worstName}.";
        return surface with
        {
            Summary = surface.Outcome == Outcome.Done ? summaryIfDone : surface.Summary,
            Rows = [.. extremes, .. RowsOfAll(design, fits)],
            Headline = [.. extremes],
            Charts = [.. surface.Charts, .. worstFit.Charts.Select(chart => CaptionAsWorst(chart, worstName))],
            Files = FilesOfAll(design, fits),
        };
    }

    /// <summary>The last headline figure of a fit is its error. One that did not converge has none.</summary>
    private static double ErrorOf(StudyResult fit) => fit.Headline.LastOrDefault()?.Value ?? 0;

    /// <summary>
    /// The surface's headline, which is the lowest and the highest value of the first parameter, and the worst fit's
    /// error.
    /// </summary>
    private static ResultRow[] Extremes(StudyResult surface, StudyResult worstFit)
    {
        // The headline has one row where the lowest is also the highest, and none where no fit has converged.
        var lowest = surface.Headline.Take(1).Select(row => WithSuffix(row, "lowest"));
        var highest = surface.Headline.TakeLast(1).Select(row => WithSuffix(row, "highest"));
        var worst = worstFit.Headline.TakeLast(1).Select(row => WithSuffix(row, "worst"));
        return [.. lowest, .. highest, .. worst];

        static ResultRow WithSuffix(ResultRow row, string suffix) =>
            row with
            {
                Variable = IndexedName.WithSuffix(row.Variable, $"_{suffix}"),
                Subcase = null,
            };
    }

    private static Chart CaptionAsWorst(Chart chart, string pointName)
    {
        string caption = $"The worst fit, at {pointName}. {chart.Caption}".TrimEnd();
        return chart with { Caption = caption };
    }

    private static List<ResultRow> RowsOfAll(SweepGrid design, StudyResult[] fits)
    {
        List<ResultRow> rows = [];
        foreach (var (point, fit) in fits.Index())
        {
            string? pointName = design.NameOf(point);
            rows.AddRange(fit.Rows.Select(row => row with { Subcase = pointName }));
        }

        return rows;
    }

    /// <summary>
    /// Points have the same name where an axis repeats a value. The files of the first are then kept.
    /// </summary>
    private static Dictionary<string, string> FilesOfAll(SweepGrid design, StudyResult[] fits)
    {
        Dictionary<string, string> files = [];
        foreach (var (point, fit) in fits.Index())
        {
            foreach (var (name, text) in fit.Files)
            {
                files.TryAdd($"{design.NameOf(point)}.{name}", text);
            }
        }

        return files;
    }
}
