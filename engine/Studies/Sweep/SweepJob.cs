using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Sweep;

/// <summary>Neighboring points, which are solved in order so that each starts from the one before.</summary>
public sealed record SweepRequest(int First, int Count) : IRequest<SweepPoint[]>
{
    public static string Job => "sweep";
}

/// <summary>How one point of a sweep ended, and the results that are recorded of it.</summary>
public sealed record SweepPoint(Outcome Outcome, string Summary, List<ResultRow> Rows)
{
    internal double? ValueOf(string variable) => Rows.Find(row => row.Variable == variable)?.Value;
}

/// <summary>Runs the inner study of a sweep at some of its points, on a worker.</summary>
internal sealed class SweepJob : Job<SweepRequest, SweepPoint[]>
{
    private readonly Case _studyCase;
    private readonly SweepKeys _keys;
    private readonly SweepGrid _grid;
    private readonly Case _inner;

    public SweepJob(Case studyCase)
    {
        _studyCase = studyCase;
        _keys = (SweepKeys)studyCase.StudyKeys;
        _grid = _keys.Grid;
        _inner = _keys.Inner(studyCase);
    }

    public override SweepPoint[] Answer(SweepRequest request, ProgressMonitor monitor)
    {
        IEnumerable<int> numbers = Enumerable.Range(request.First, request.Count);
        return StudyContext.Inline(_studyCase, monitor, context => numbers.Select(n => RunPoint(n, context)).ToArray());
    }

    private static bool HasSameBaseName(string one, string other) =>
        IndexedName.Parse(one).Name == IndexedName.Parse(other).Name;

    private SweepPoint RunPoint(int number, StudyContext context)
    {
        Case point = _keys.At(_inner, number);
        context.WantedResults = _keys.Solve is null ? [.. _keys.Record.Values.Select(output => output.Of)] : null;
        try
        {
            StudyResult result = _keys.Solve is null
                ? point.RunAsync(context).GetAwaiter().GetResult()
                : new RootSearch(point, _keys.Solve, context).Solve();

            string? name = _grid.NameOf(number);
            context.Monitor.Warn(
                result.Warnings.Select(warning => name is null ? warning : warning.RaisedIn($"At {name}"))
            );
            return new SweepPoint(result.Outcome, result.Summary, RowsToRecord(result, point));
        }
        catch (RunException error)
        {
            return new SweepPoint(Outcome.Failed, error.Message, []);
        }
    }

    private List<ResultRow> RowsToRecord(StudyResult result, Case point)
    {
        if (result.Outcome != Outcome.Done)
        {
            return [];
        }

        if (_grid.Axes.Length == 0)
        {
            return result.Rows;
        }

        if (_keys.Record.Count == 0)
        {
            return [.. result.Headline.DistinctBy(row => row.Variable)];
        }

        // The value that a root search has found heads its result, and is always kept.
        List<ResultRow> rows = _keys.Solve is null ? [] : [result.Headline[0]];
        ILookup<string, ResultRow> series = result.Rows.ToLookup(row => row.Variable);
        foreach (var (name, output) in _keys.Record)
        {
            // Not every study can name its results before it has run.
            if (!series.Contains(output.Of) && series.Any(rows => HasSameBaseName(rows.Key, output.Of)))
            {
                throw output.Error("of", CaseOutputs.NoSuchResult(output.Of, [.. series.Select(rows => rows.Key)]));
            }

            rows.Add(output.ComputeScalar(series[output.Of], name, point.Conversions));
        }

        return rows;
    }
}
