using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Sweep;

internal sealed class SweepStudy : IStudy
{
    /// <summary>The grid is cut into about this many requests at least, whatever the number of workers, so that results never depend on it.</summary>
    private const int FewestRequests = 16;

    private readonly Case _subject;
    private readonly SweepGrid _grid;
    private readonly double[] _levels;

    public SweepStudy(Case subject, SweepKeys keys)
    {
        (_subject, _grid, _levels) = (subject, new SweepGrid(keys), keys.Levels);
        if (_grid.Axes.Length == 0 && keys.Solve is null)
        {
            throw keys.Error("over", """there is nothing to vary. Add "over": { "modules.climate.sensitivity": [2, 3, 4] } with your path, or 'solve'.""");
        }

        // Workers read no files, so a point that needs one is refused here too.
        var inner = new Case(new Scenario(subject.Name, keys.Inner(subject).Config), subject.Catalog, FileSource.None);
        foreach (int point in _grid.Samples())
        {
            inner.With(_grid.OverridesAt(point)).Check(keys.Record);
        }

        if (keys.Solve is { } root)
        {
            foreach (ConfigNode end in root.Between is [var low, var high] && low != high ? root.NodeOf("between").Items : throw root.NodeOf("between").Expected("a list of two different numbers"))
            {
                inner.With(_grid.OverridesAt(0)).With(root.For, end).Check(KeyValuePair.Create(root.Of, (DerivedOutput)root));
            }
        }
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        BusClient bus = await context.ConnectAsync(_subject);
        List<SweepPoint> points = [];
        await foreach (SweepPoint[] stretch in bus.AskAllAsync<SweepRequest, SweepPoint[]>(Requests(), context.Supervision))
        {
            points.AddRange(stretch);
            context.Observer?.Progress("Sweep", (double)points.Count / _grid.Count);
        }

        return _grid.Axes.Length == 0 ? new StudyResult(points[0].Outcome, points[0].Summary) { Rows = points[0].Rows, Headline = [.. points[0].Rows.Take(1)] } : Gather(points);
    }

    private IEnumerable<SweepRequest> Requests()
    {
        int line = _grid.Axes.LastOrDefault()?.Values.Count ?? 1, stretch = Math.Clamp(_grid.Count / FewestRequests, 1, line);
        return from start in Enumerable.Range(0, _grid.Count / line)
               from points in Enumerable.Range(start * line, line).Chunk(stretch)
               select new SweepRequest(points[0], points.Length);
    }

    private StudyResult Gather(List<SweepPoint> points)
    {
        string[] recorded = [.. points.SelectMany(point => point.Rows).Select(row => row.Variable).Distinct()];
        var table = new Table("sweep", [.. _grid.Axes.Select(axis => axis.Label), .. recorded, "outcome", "remark"], [.. points.Select((point, number) => (Cell[])
        [
            .. _grid.At(number).Select(SweepGrid.CellOf),
            .. recorded.Select(variable => (Cell)point.Rows.Find(row => row.Variable == variable)?.Value),
            Binder.KeyOf(point.Outcome.ToString()),
            point.Outcome == Outcome.Done ? null : point.Summary,
        ])]);

        // That a point is infeasible is an answer. That it failed is not.
        int infeasible = points.Count(point => point.Outcome == Outcome.Infeasible), firstOpen = points.FindIndex(IsOpen);
        string summary = $"Swept {points.Count} points over {string.Join(" and ", _grid.Axes.Select(axis => axis.Label))}{(infeasible > 0 ? $"; {infeasible} have no solution" : "")}."
            + (firstOpen < 0 ? "" : $" {points.Count(IsOpen)} failed, as sweep.csv lists; the first is {_grid.NameOf(firstOpen)}: {points[firstOpen].Summary}");
        List<ResultRow> rows = [.. points.SelectMany((point, number) => point.Rows.Select(row => row with { Subcase = _grid.NameOf(number) }))];
        var first = rows.Where(row => row.Variable == recorded[0]);
        return new StudyResult(firstOpen < 0 ? Outcome.Done : Outcome.NotConverged, summary)
        {
            Rows = rows,
            Tables = [table],
            Charts = new SweepCharts(_grid, points, _levels).Draw(table),
            Headline = rows.Count == 0 ? [] : [first.MinBy(row => row.Value)!, first.MaxBy(row => row.Value)!],
        };
    }

    private static bool IsOpen(SweepPoint point) => point.Outcome is not (Outcome.Done or Outcome.Infeasible);
}
