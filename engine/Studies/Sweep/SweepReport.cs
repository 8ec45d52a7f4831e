namespace CouplingEngine.Studies.Sweep;

/// <summary>The points of a grid as one result: rows by subcase, a table and charts.</summary>
internal static class SweepReport
{
    /// <param name="name">That of the table.</param>
    public static StudyResult Build(string name, SweepGrid grid, List<SweepPoint> points, double[] levels)
    {
        string[] recorded = [.. points.SelectMany(point => point.Rows).Select(row => row.Variable).Distinct()];
        var table = new Table(
            name,
            [.. grid.Axes.Select(axis => axis.Label), .. recorded, "outcome", "remark"],
            [
                .. points.Select(
                    (point, number) =>
                        (Cell[])
                            [
                                .. grid.At(number).Select(SweepGrid.CellOf),
                                .. recorded.Select(variable =>
                                    (Cell)point.Rows.Find(row => row.Variable == variable)?.Value
                                ),
                                Binder.KeyOf(point.Outcome.ToString()),
                                point.Outcome == Outcome.Done ? null : point.Summary,
                            ]
                ),
            ]
        );

        // That a point is infeasible is an answer. That it failed is not.
        int infeasible = points.Count(point => point.Outcome == Outcome.Infeasible),
            firstOpen = points.FindIndex(IsOpen);
        string summary =
            $"Swept {points.Count} points over {string.Join(" and ", grid.Axes.Select(axis => axis.Label))}{(infeasible > 0 ? $"; {infeasible} have no solution" : "")}."
            + (
                firstOpen < 0
                    ? ""
                    : $" {points.Count(IsOpen)} failed, as {name}.csv lists; the first is {grid.NameOf(firstOpen)}: {points[firstOpen].Summary}"
            );
        List<ResultRow> rows =
        [
            .. points.SelectMany(
                (point, number) => point.Rows.Select(row => row with { Subcase = grid.NameOf(number) })
            ),
        ];
        ResultRow[] ranked = [.. rows.Where(row => row.Variable == recorded[0]).OrderBy(row => row.Value)];
        return new StudyResult(firstOpen < 0 ? Outcome.Done : Outcome.NotConverged, summary)
        {
            Rows = rows,
            Tables = [table],
            Charts = new SweepCharts(grid, points, levels).Draw(table),
            Headline = rows.Count == 0 ? [] : [.. new[] { ranked[0], ranked[^1] }.Distinct()],
            Warnings = rows.Count == 0 ? [] : [.. FlatAxes(grid, points)],
        };
    }

    private static IEnumerable<RunWarning> FlatAxes(SweepGrid grid, List<SweepPoint> points) =>
        from axis in Enumerable.Range(0, grid.Axes.Length)
        where grid.Axes[axis].Values.DistinctBy(value => value.ToString()).Count() > 1
        where points.Index().All(point => Agree(point.Item, points[grid.FirstAlong(axis, point.Index)]))
        select UnusedKeys.Warning(
            grid.Axes[axis].Path,
            "the recorded results are the same at all its values. Vary another key, or record another result."
        );

    /// <summary>An optimum that starts from its neighbor's differs from it in the last digits, even where nothing else does.</summary>
    private static bool Agree(SweepPoint one, SweepPoint other) =>
        one.Outcome == other.Outcome
        && one.Rows.Count == other.Rows.Count
        && one.Rows.Zip(other.Rows)
            .All(pair => Math.Abs(pair.First.Value - pair.Second.Value) <= 1e-9 * Math.Abs(pair.First.Value));

    private static bool IsOpen(SweepPoint point) => point.Outcome is not (Outcome.Done or Outcome.Infeasible);
}
