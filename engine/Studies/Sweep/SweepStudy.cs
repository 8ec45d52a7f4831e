using CouplingEngine.Bus;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Sweep;

/// <summary>Checks a grid of changes to a case, sends its points to workers, and gathers their results.</summary>
internal sealed class SweepStudy : IStudy
{
    public const string TableName = "sweep";

    /// <summary>
    /// The grid is split into at least about this many requests. It is not the number of workers, since results must
    /// not depend on that.
    /// </summary>
    private const int MinRequests = 16;

    private readonly Case _studyCase;
    private readonly SweepKeys _keys;
    private readonly SweepGrid _grid;

    public SweepStudy(Case studyCase, SweepKeys keys)
    {
        _studyCase = studyCase;
        _keys = keys;
        _grid = keys.Grid;
        if (_grid.Axes.Length == 0 && keys.Solve is null)
        {
            const string Example = "\"over\": { \"modules.climate.sensitivity\": [2, 3, 4] }";
            throw keys.Error("over", $"there is nothing to vary. Add {Example} with your path, or 'solve'.");
        }

        // Workers read no files, so a point that needs one is refused here too.
        Case inner = keys.Inner(studyCase).WithoutFiles();
        foreach (int point in _grid.CoveringPoints())
        {
            keys.At(inner, point).Check(keys.Record);
        }

        if (keys.Solve is not null)
        {
            CheckRootSearch(keys.Solve, inner);
        }
    }

    public IEnumerable<string> TableNames => _grid.Axes.Length > 0 ? [TableName] : [];

    public IEnumerable<RunWarning> WarningsBeforeRun()
    {
        List<RunWarning> warnings = [];
        foreach (string path in _keys.Paths)
        {
            string key = _keys.Over.ContainsKey(path) ? "over" : "solve";
            warnings.AddRange(_keys.WarnIfOverridden(_studyCase, path, key));
        }

        if (_keys.Levels.Length > 0 && !_grid.HasTwoNumericAxes)
        {
            const string Reason = "contours are drawn only over two axes of numbers. Remove it.";
            warnings.Add(UnusedKeys.NoEffectWarning("study.levels", Reason));
        }

        warnings.AddRange(WarningsOfPoints());
        return warnings;
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        Case middle = _keys.At(_keys.Inner(_studyCase), _grid.Count / 2);
        SearchStart? start = _grid.Count > 1 ? await PilotSearch.RunAsync(middle, context) : null;
        BusClient bus = await context.ConnectAsync(_studyCase, start);
        List<SweepPoint> points = [];
        await foreach (SweepPoint[] stretch in bus.AskAllAsync<SweepRequest, SweepPoint[]>(Requests(), context.Monitor))
        {
            points.AddRange(stretch);
            context.Observer?.Progress("Sweep", (double)points.Count / _grid.Count);
        }

        if (_grid.Axes.Length > 0)
        {
            return SweepReport.Build(TableName, _grid, points, _keys.Levels);
        }

        // A root search without a grid gives the whole result at its root.
        SweepPoint root = points[0];
        return new StudyResult(root.Outcome, root.Summary) { Rows = root.Rows, Headline = [.. root.Rows.Take(1)] };
    }

    private void CheckRootSearch(RootKeys root, Case inner)
    {
        ConfigNode between = root.NodeOf("between");
        if (root.Between.Length != 2 || root.Between[0] == root.Between[1])
        {
            throw between.Expected("a list of two different numbers");
        }

        var targetResult = new KeyValuePair<string, DerivedOutput>(root.Of, root);
        foreach (ConfigNode end in between.Items)
        {
            _keys.At(inner, 0).With(root.For, end).Check(targetResult);
        }
    }

    private IEnumerable<RunWarning> WarningsOfPoints()
    {
        // Other numbers leave a model's structure as it is, and other modules or settings may not.
        int[] points = _grid.Axes.All(axis => axis.IsNumeric) ? [0] : [.. _grid.CoveringPoints()];
        Case inner = _keys.Inner(_studyCase);
        foreach (int point in points)
        {
            Case pointCase = _keys.At(inner, point);
            if (_keys.Solve is { } root)
            {
                pointCase = pointCase.With(root.For, root.NodeOf("between").Items[0]);
            }

            foreach (RunWarning warning in pointCase.WarningsBeforeRun)
            {
                yield return points.Length > 1 ? warning.RaisedIn($"At {_grid.NameOf(point)}") : warning;
            }
        }
    }

    /// <summary>Each request is a stretch of one line along the last axis.</summary>
    private IEnumerable<SweepRequest> Requests()
    {
        int pointsPerLine = _grid.Axes.LastOrDefault()?.Values.Count ?? 1;
        int pointsPerRequest = Math.Clamp(_grid.Count / MinRequests, 1, pointsPerLine);
        return from line in Enumerable.Range(0, _grid.Count / pointsPerLine)
            from stretch in Enumerable.Range(line * pointsPerLine, pointsPerLine).Chunk(pointsPerRequest)
            select new SweepRequest(stretch[0], stretch.Length);
    }
}
