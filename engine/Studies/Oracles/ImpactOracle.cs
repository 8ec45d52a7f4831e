using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The master's end of the impact oracle. It asks no point twice. Where there is no gradient it takes finite differences
/// in parallel, each from a snapshot of the unperturbed run at the last moment that they share.
/// </summary>
internal sealed class ImpactOracle
{
    private readonly Decomposition _cut;
    private readonly CapSpace _space;
    private readonly BusClient _bus;
    private readonly Supervision _supervision;
    private readonly double _initial;
    private readonly Plan _plan;

    /// <summary>For each cap, its weight in each period of the path.</summary>
    private readonly double[][] _influence;

    /// <summary>For each cap, the position in a run before which it changes nothing.</summary>
    private readonly int[] _firstUse;

    private readonly Dictionary<double[], ImpactReply> _answers = new(PointComparer.Instance);
    private (double[] Point, Snapshot[] Snapshots) _latest = ([], []);

    /// <param name="initial">The coupling quantity in its first period.</param>
    public ImpactOracle(Decomposition cut, CapSpace space, double initial, BusClient bus, Supervision supervision)
    {
        (_cut, _space, _initial, _bus, _supervision, _plan) = (cut, space, initial, bus, supervision, cut.ImpactPlan());
        _influence = cut.Influence();
        _firstUse = [.. _influence.Select(weights => _plan.FirstUse.Where((_, period) => weights[period] != 0).Append(_plan.Length).Min())];
    }

    public bool HasGradients => _plan.IsGeneric || _cut.ImpactsStateSubgradients;

    public int Runs { get; private set; }

    /// <summary>The years that the slowest plain module has stepped through, in all runs together.</summary>
    public int Years { get; private set; }

    /// <summary>By how much each limit is broken at a point.</summary>
    public async Task<double[]> ExcessAsync(double[] point) => (await ReplyAsync(point)).Excess;

    /// <summary>The impact side's results at a point.</summary>
    public async Task<ImpactReply> ResultsAsync(double[] point) => HasGradients ? await ResultsOnAsync(PathAt(point)) : await ReplyAsync(point);

    public Task<ImpactReply> ResultsOnAsync(double[] path) => _bus.AskAsync<ImpactRequest, ImpactReply>(Counted(new ImpactRequest(path, null, [], WithResults: true)), _supervision);

    /// <summary>For each limit, its derivatives by the master's coordinates.</summary>
    public async Task<double[][]> SlopesAsync(double[] point)
    {
        ImpactReply reply = await ReplyAsync(point);
        if (HasGradients)
        {
            return [.. reply.Gradients.Select(byPath => _space.Chain([.. _influence.Select(weights => weights.Zip(byPath).Sum(pair => pair.First * pair.Second))], point))];
        }

        double[][] slopes = [.. reply.Excess.Select(_ => new double[point.Length])];
        // Steps go down, toward the answer, unless the box ends there. The earliest cap costs most and goes first.
        var moves = Enumerable.Range(0, point.Length)
            .Select(cap => (Cap: cap, Step: _cut.Keys.DifferenceStep * (_space.Upper[cap] - _space.Lower[cap])))
            .Where(move => move.Step > 0 && _firstUse[move.Cap] < _plan.Length)
            .Select(move => point[move.Cap] - move.Step < _space.Lower[move.Cap] ? move : move with { Step = -move.Step })
            .ToList();
        int done = 0;
        await foreach (ImpactReply moved in _bus.AskAllAsync<ImpactRequest, ImpactReply>(moves.Select(move => Perturbed(point, move.Cap, move.Step)), _supervision))
        {
            var (cap, step) = moves[done++];
            _supervision.Progress?.Invoke("Finite differences", (double)done / moves.Count);
            for (int limit = 0; limit < slopes.Length; limit++)
            {
                slopes[limit][cap] = (moved.Excess[limit] - reply.Excess[limit]) / step;
            }
        }

        return slopes;
    }

    private double[] PathAt(double[] point) => _cut.PathThrough(_initial, _space.CapsAt(point));

    private async Task<ImpactReply> ReplyAsync(double[] point)
    {
        if (!_answers.TryGetValue(point, out ImpactReply? reply))
        {
            int[] saveAt = HasGradients ? [] : [.. _firstUse.Where(position => position > 0 && position < _plan.Length).Distinct().Order()];
            reply = await _bus.AskAsync<ImpactRequest, ImpactReply>(Counted(new ImpactRequest(PathAt(point), null, saveAt, WithResults: !HasGradients)), _supervision);
            (_answers[point], _latest) = (reply with { Snapshots = [] }, (point, reply.Snapshots));
        }

        return reply;
    }

    private ImpactRequest Perturbed(double[] point, int cap, double step)
    {
        double[] moved = [.. point];
        moved[cap] += step;
        Snapshot? shared = PointComparer.Instance.Equals(point, _latest.Point) ? Array.Find(_latest.Snapshots, snapshot => snapshot.Position == _firstUse[cap]) : null;
        return Counted(new ImpactRequest(PathAt(moved), shared, [], WithResults: false));
    }

    private ImpactRequest Counted(ImpactRequest request)
    {
        (Runs, Years) = (Runs + 1, Years + _plan.PlainYearsFrom(request.From?.Position ?? 0));
        return request;
    }
}
