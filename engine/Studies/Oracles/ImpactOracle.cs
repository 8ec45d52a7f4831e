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
    private readonly Decomposition _split;
    private readonly CapSpace _space;
    private readonly double _initialValue;
    private readonly BusClient _bus;
    private readonly ProgressMonitor _monitor;
    private readonly Plan _plan;

    /// <summary>For each cap, the position in a run before which it changes nothing.</summary>
    private readonly int[] _firstUseOfCap;

    private readonly Dictionary<double[], ImpactReply> _repliesByPath = new(ArrayContentComparer.Instance);

    // Only the latest unperturbed run keeps its snapshots.
    private double[] _latestPath = [];
    private Snapshot[] _latestSnapshots = [];

    /// <param name="initialValue">The coupling quantity in its first period.</param>
    public ImpactOracle(
        Decomposition split,
        CapSpace space,
        double initialValue,
        BusClient bus,
        ProgressMonitor monitor
    )
    {
        _split = split;
        _space = space;
        _initialValue = initialValue;
        _bus = bus;
        _monitor = monitor;
        _plan = split.ImpactPlan();
        _firstUseOfCap = [.. split.Coupling.CapWeights().Select(FirstUseOfCap)];

        int FirstUseOfCap(double[] weights) => Earliest(_plan.FirstUse.Where((_, period) => weights[period] != 0));
    }

    public bool HasGradients => _plan.IsGeneric || _split.ImpactsStateSubgradients;

    /// <summary>The caps that move the impact side at all.</summary>
    public IEnumerable<int> CapsInUse =>
        Enumerable.Range(0, _firstUseOfCap.Length).Where(cap => _firstUseOfCap[cap] < _plan.Length);

    /// <summary>The caps at which perturbed runs may begin, so that the next runs take a snapshot there.</summary>
    public int[] SnapshotCaps { get; set; } = [];

    /// <summary>Whether every run returns the impact side's results, which spares a run for the report.</summary>
    public bool KeepsResults { get; set; }

    /// <summary>The excess over each limit in the first run, which by default has no policy.</summary>
    public double[]? FirstExcess { get; private set; }

    public int Runs { get; private set; }

    /// <summary>The years that the slowest plain module has stepped through, in all runs together.</summary>
    public int YearsSimulated { get; private set; }

    /// <summary>The straight lines through the caps at a point.</summary>
    public ImpactQuery QueryThroughCaps(double[] point) =>
        new(point, _split.Coupling.PathThrough(_initialValue, _space.CapsAt(point)));

    /// <summary>An economy's own path, with the caps that it just meets.</summary>
    public ImpactQuery QueryOnPath(double[] path) => new(_space.PointOf(_split.Coupling.AtMilestones(path)), path);

    /// <summary>
    /// A query whose path is shifted by as much as the straight lines move when its caps go to another point.
    /// </summary>
    public ImpactQuery Perturb(ImpactQuery query, double[] point)
    {
        double[] before = QueryThroughCaps(query.Point).Path;
        double[] after = QueryThroughCaps(point).Path;
        double[] shifted = [.. query.Path.Select((value, period) => value + (after[period] - before[period]))];
        return new ImpactQuery(point, shifted);
    }

    /// <param name="alongside">
    /// Paths to run at the same time, so that their replies are known when they are asked for.
    /// </param>
    public async Task<ImpactReply> AskAsync(ImpactQuery query, IEnumerable<ImpactQuery>? alongside = null)
    {
        if (_repliesByPath.TryGetValue(query.Path, out ImpactReply? known))
        {
            return known;
        }

        List<ImpactRequest> requests = [new ImpactRequest(query.Path, From: null, SnapshotPositions(), KeepsResults)];
        foreach (ImpactQuery other in alongside ?? [])
        {
            requests.Add(new ImpactRequest(other.Path, From: null, SaveAt: [], KeepsResults));
        }

        List<ImpactReply> replies = await SendAllAsync(requests, activity: null);
        foreach (var (request, reply) in requests.Zip(replies))
        {
            _repliesByPath[request.Path] = reply with { Snapshots = [] };
        }

        _latestPath = query.Path;
        _latestSnapshots = replies[0].Snapshots;
        FirstExcess ??= replies[0].Excess;
        return _repliesByPath[query.Path];
    }

    /// <summary>The impact side's results on a path.</summary>
    public async Task<ImpactReply> AskForResultsAsync(double[] path)
    {
        if (_repliesByPath.TryGetValue(path, out ImpactReply? known) && known.Rows.Count > 0)
        {
            return known;
        }

        var request = new ImpactRequest(path, From: null, SaveAt: [], WithResults: true);
        ImpactReply reply = await _bus.AskAsync<ImpactRequest, ImpactReply>(CountRun(request), _monitor);
        _repliesByPath[path] = reply;
        return reply;
    }

    /// <summary>Runs the path of <paramref name="query"/> with its caps moved to each of some points.</summary>
    /// <param name="activity">What the progress bar says.</param>
    public async Task<ImpactReply[]> AskPerturbedAsync(
        ImpactQuery query,
        double[][] points,
        bool withResults,
        string activity
    )
    {
        ImpactQuery[] perturbed = [.. points.Select(point => Perturb(query, point))];
        List<ImpactRequest> requests = [];
        foreach (ImpactQuery run in perturbed.Where(run => !_repliesByPath.ContainsKey(run.Path)))
        {
            requests.Add(new ImpactRequest(run.Path, LastSharedSnapshot(query, run), SaveAt: [], withResults));
        }

        Queue<ImpactReply> newReplies = new(await SendAllAsync(requests, activity));
        return [.. perturbed.Select(run => _repliesByPath.GetValueOrDefault(run.Path) ?? newReplies.Dequeue())];
    }

    /// <summary>The first of some positions in a run; the end of the run if there are none.</summary>
    private int Earliest(IEnumerable<int> positions) => positions.Append(_plan.Length).Min();

    private int[] SnapshotPositions()
    {
        IEnumerable<int> positions = SnapshotCaps.Select(cap => _firstUseOfCap[cap]);
        return [.. positions.Where(position => position > 0).Distinct().Order()];
    }

    /// <summary>The last snapshot of the unperturbed run before the two part; null if there is none.</summary>
    private Snapshot? LastSharedSnapshot(ImpactQuery query, ImpactQuery perturbed)
    {
        if (!ArrayContentComparer.Instance.Equals(query.Path, _latestPath))
        {
            return null;
        }

        int firstChange = Earliest(_firstUseOfCap.Where((_, cap) => perturbed.Point[cap] != query.Point[cap]));
        return _latestSnapshots.LastOrDefault(snapshot => snapshot.Position <= firstChange);
    }

    /// <param name="activity">What the progress bar says; null for no progress bar.</param>
    private async Task<List<ImpactReply>> SendAllAsync(List<ImpactRequest> requests, string? activity)
    {
        List<ImpactReply> replies = [];
        var arriving = _bus.AskAllAsync<ImpactRequest, ImpactReply>(requests.Select(CountRun), _monitor);
        await foreach (ImpactReply reply in arriving)
        {
            replies.Add(reply);
            if (activity is not null)
            {
                _monitor.Progress?.Invoke(activity, (double)replies.Count / requests.Count);
            }
        }

        return replies;
    }

    /// <summary>Counts a request as it is sent, and passes it on.</summary>
    private ImpactRequest CountRun(ImpactRequest request)
    {
        Runs++;
        YearsSimulated += _plan.PlainYearsFrom(request.From?.Position ?? 0);
        return request;
    }
}
