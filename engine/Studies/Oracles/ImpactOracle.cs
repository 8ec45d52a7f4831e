using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Oracles;

/// <summary>A path to run the impact side on.</summary>
/// <param name="Point">The caps that it passes through, in the master's coordinates.</param>
internal sealed record ImpactQuery(double[] Point, double[] Path);

/// <summary>
/// The master's end of the impact oracle. It runs no path twice. Perturbed runs go in parallel, each from a snapshot of
/// the unperturbed run at the last moment that they share.
/// </summary>
internal sealed class ImpactOracle
{
    private readonly Decomposition _cut;
    private readonly CapSpace _space;
    private readonly BusClient _bus;
    private readonly ProgressMonitor _monitor;
    private readonly double _initial;
    private readonly Plan _plan;

    /// <summary>For each cap, the position in a run before which it changes nothing.</summary>
    private readonly int[] _firstUse;

    private readonly Dictionary<double[], ImpactReply> _answers = new(PointComparer.Instance);
    private (double[] Path, Snapshot[] Snapshots) _latest = ([], []);

    /// <param name="initial">The coupling quantity in its first period.</param>
    public ImpactOracle(Decomposition cut, CapSpace space, double initial, BusClient bus, ProgressMonitor monitor)
    {
        _cut = cut;
        _space = space;
        _initial = initial;
        _bus = bus;
        _monitor = monitor;
        _plan = cut.ImpactPlan();
        _firstUse = [.. cut.Influence().Select(FirstUseOf)];

        int FirstUseOf(double[] weights) =>
            _plan.FirstUse.Where((_, period) => weights[period] != 0).Append(_plan.Length).Min();
    }

    public bool HasGradients => _plan.IsGeneric || _cut.ImpactsStateSubgradients;

    /// <summary>The caps that move the impact side at all.</summary>
    public IEnumerable<int> CapsInUse =>
        Enumerable.Range(0, _firstUse.Length).Where(cap => _firstUse[cap] < _plan.Length);

    /// <summary>The caps at which perturbed runs may begin, so that the next runs take a snapshot there.</summary>
    public int[] SnapshotCaps { get; set; } = [];

    /// <summary>Whether every run returns the impact side's results, which spares a run for the report.</summary>
    public bool KeepsResults { get; set; }

    /// <summary>The excess over each limit in the first run, which by default has no policy.</summary>
    public double[]? FirstExcess { get; private set; }

    public int Runs { get; private set; }

    /// <summary>The years that the slowest plain module has stepped through, in all runs together.</summary>
    public int Years { get; private set; }

    /// <summary>The straight lines through some caps.</summary>
    public ImpactQuery Through(double[] point) => new(point, _cut.PathThrough(_initial, _space.CapsAt(point)));

    /// <summary>An economy's own path, with the caps that it just meets.</summary>
    public ImpactQuery Along(double[] path) => new(_space.PointOf(_cut.AtMilestones(path)), path);

    /// <param name="alongside">Paths to run at the same time, so that their answers are known when they are asked for.</param>
    public async Task<ImpactReply> AskAsync(ImpactQuery query, IEnumerable<ImpactQuery>? alongside = null)
    {
        if (_answers.TryGetValue(query.Path, out ImpactReply? known))
        {
            return known;
        }

        int[] saveAt =
        [
            .. SnapshotCaps.Select(cap => _firstUse[cap]).Where(position => position > 0).Distinct().Order(),
        ];
        ImpactRequest[] requests =
        [
            new(query.Path, null, saveAt, KeepsResults),
            .. (alongside ?? []).Select(other => new ImpactRequest(other.Path, null, [], KeepsResults)),
        ];
        ImpactReply[] replies = await RunAllAsync(requests, activity: null);
        foreach (var (request, reply) in requests.Zip(replies))
        {
            _answers[request.Path] = reply with { Snapshots = [] };
        }

        _latest = (query.Path, replies[0].Snapshots);
        FirstExcess ??= replies[0].Excess;
        return _answers[query.Path];
    }

    /// <summary>The impact side's results on a path.</summary>
    public async Task<ImpactReply> ResultsOnAsync(double[] path)
    {
        if (_answers.TryGetValue(path, out ImpactReply? known) && known.Rows.Count > 0)
        {
            return known;
        }

        var request = new ImpactRequest(path, null, [], WithResults: true);
        return _answers[path] = await _bus.AskAsync<ImpactRequest, ImpactReply>(Counted(request), _monitor);
    }

    /// <summary>The path of <paramref name="query"/>, moved as the straight lines through its caps move to another point.</summary>
    public ImpactQuery Moved(ImpactQuery query, double[] point)
    {
        double[] before = Through(query.Point).Path;
        double[] after = Through(point).Path;
        return new ImpactQuery(
            point,
            [.. query.Path.Select((value, period) => value + (after[period] - before[period]))]
        );
    }

    /// <summary>Runs the path of <paramref name="query"/> with its caps moved to each of some points.</summary>
    /// <param name="activity">What the progress bar says.</param>
    public async Task<ImpactReply[]> PerturbAsync(
        ImpactQuery query,
        double[][] points,
        bool withResults,
        string activity
    )
    {
        ImpactQuery[] moved = [.. points.Select(point => Moved(query, point))];
        ImpactRequest[] open =
        [
            .. moved
                .Where(run => !_answers.ContainsKey(run.Path))
                .Select(run => new ImpactRequest(run.Path, SharedStart(query, run), [], withResults)),
        ];

        Queue<ImpactReply> fresh = new(await RunAllAsync(open, activity));
        return [.. moved.Select(run => _answers.GetValueOrDefault(run.Path) ?? fresh.Dequeue())];
    }

    /// <summary>The last snapshot of the unmoved run before the two part; null if there is none.</summary>
    private Snapshot? SharedStart(ImpactQuery query, ImpactQuery moved)
    {
        int firstChange = _firstUse.Where((_, cap) => moved.Point[cap] != query.Point[cap]).Append(_plan.Length).Min();
        Snapshot[] snapshots = PointComparer.Instance.Equals(query.Path, _latest.Path) ? _latest.Snapshots : [];
        return snapshots.LastOrDefault(snapshot => snapshot.Position <= firstChange);
    }

    /// <param name="activity">Null for no progress bar.</param>
    private async Task<ImpactReply[]> RunAllAsync(ImpactRequest[] requests, string? activity)
    {
        List<ImpactReply> replies = [];
        await foreach (
            ImpactReply reply in _bus.AskAllAsync<ImpactRequest, ImpactReply>(requests.Select(Counted), _monitor)
        )
        {
            replies.Add(reply);
            if (activity is not null)
            {
                _monitor.Progress?.Invoke(activity, (double)replies.Count / requests.Length);
            }
        }

        return [.. replies];
    }

    private ImpactRequest Counted(ImpactRequest request)
    {
        Runs++;
        Years += _plan.PlainYearsFrom(request.From?.Position ?? 0);
        return request;
    }
}
