using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Sweep;

internal sealed class SweepStudy : IStudy
{
    /// <summary>The grid is cut into about this many requests at least, whatever the number of workers, so that results never depend on it.</summary>
    private const int FewestRequests = 16;

    private readonly Case _studyCase;
    private readonly SweepGrid _grid;
    private readonly SweepKeys _keys;

    public SweepStudy(Case studyCase, SweepKeys keys)
    {
        (_studyCase, _grid, _keys) = (studyCase, keys.Grid, keys);
        if (_grid.Axes.Length == 0 && keys.Solve is null)
        {
            throw keys.Error(
                "over",
                """there is nothing to vary. Add "over": { "modules.climate.sensitivity": [2, 3, 4] } with your path, or 'solve'."""
            );
        }

        // Workers read no files, so a point that needs one is refused here too.
        Case inner = keys.Inner(studyCase).WithoutFiles();
        foreach (int point in _grid.CoveringPoints())
        {
            keys.At(inner, point).Check(keys.Record);
        }

        if (keys.Solve is { } root)
        {
            foreach (
                ConfigNode end in root.Between is [var low, var high] && low != high
                    ? root.NodeOf("between").Items
                    : throw root.NodeOf("between").Expected("a list of two different numbers")
            )
            {
                keys.At(inner, 0).With(root.For, end).Check(KeyValuePair.Create(root.Of, (DerivedOutput)root));
            }
        }
    }

    public IEnumerable<RunWarning> WarningsBeforeRun()
    {
        Case inner = _keys.Inner(_studyCase);
        List<RunWarning> doubts =
        [
            .. _keys.Paths.SelectMany(path =>
                _keys.WarnIfOverridden(_studyCase, path, _keys.Over.ContainsKey(path) ? "over" : "solve")
            ),
        ];
        if (_keys.Levels.Length > 0 && !(_grid.Axes.Length == 2 && _grid.Axes.All(axis => axis.IsNumeric)))
        {
            doubts.Add(
                UnusedKeys.Warning("study.levels", "contours are drawn only over two axes of numbers. Remove it.")
            );
        }

        // Other numbers leave a model's structure as it is, and other modules or settings may not.
        int[] points = _grid.Axes.All(axis => axis.IsNumeric) ? [0] : [.. _grid.CoveringPoints()];
        foreach (int point in points)
        {
            Case studyCase = _keys.At(inner, point);
            studyCase = _keys.Solve is { } root ? studyCase.With(root.For, root.NodeOf("between").Items[0]) : studyCase;
            doubts.AddRange(
                studyCase.WarningsBeforeRun.Select(warning =>
                    points.Length > 1 ? warning.In($"At {_grid.NameOf(point)}") : warning
                )
            );
        }

        return doubts;
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        BusClient bus = await context.ConnectAsync(_studyCase);
        List<SweepPoint> points = [];
        await foreach (SweepPoint[] stretch in bus.AskAllAsync<SweepRequest, SweepPoint[]>(Requests(), context.Monitor))
        {
            points.AddRange(stretch);
            context.Observer?.Progress("Sweep", (double)points.Count / _grid.Count);
        }

        return _grid.Axes.Length == 0
            ? new StudyResult(points[0].Outcome, points[0].Summary)
            {
                Rows = points[0].Rows,
                Headline = [.. points[0].Rows.Take(1)],
            }
            : SweepReport.Build("sweep", _grid, points, _keys.Levels);
    }

    private IEnumerable<SweepRequest> Requests()
    {
        int line = _grid.Axes.LastOrDefault()?.Values.Count ?? 1,
            stretch = Math.Clamp(_grid.Count / FewestRequests, 1, line);
        return from start in Enumerable.Range(0, _grid.Count / line)
            from points in Enumerable.Range(start * line, line).Chunk(stretch)
            select new SweepRequest(points[0], points.Length);
    }
}
