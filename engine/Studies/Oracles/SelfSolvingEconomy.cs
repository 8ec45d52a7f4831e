using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The economy oracle where a module has its own solver. The module reads the caps as an input, and one run of it is
/// the answer.
/// </summary>
internal sealed class SelfSolvingEconomy : IDisposable
{
    /// <summary>The economy reads each cap in its own year. The config's offset is for the impact side alone.</summary>
    private const int NoOffset = 0;

    private readonly Decomposition _split;
    private readonly ForwardRun _run;
    private readonly double _initialValue;
    private readonly double[] _lowestCaps;
    private readonly double[] _highestCaps;

    public SelfSolvingEconomy(Decomposition split, ProgressMonitor monitor)
    {
        _split = split;
        int[] targets =
        [
            split.Goal.Term.Slot,
            .. Limit.SlotsOf(split.EconomyLimits),
            .. split.SubgradientSlots(split.Goal.Quantity.Owner),
        ];
        _run = new ForwardRun(new Plan(split.Model, split.Coupling.PathIndependents, targets), monitor);

        CouplingKeys keys = split.Keys.Coupling;
        TimeSeries prescribed = split.Coupling.PrescribedPath!;
        _initialValue = prescribed[split.Coupling.Clock.Start];
        _lowestCaps = [.. split.Coupling.Years.Select(year => keys.Min![year])];
        _highestCaps = [.. split.Coupling.Years.Select(year => keys.Max?[year] ?? prescribed[year])];
    }

    public EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        _run.Monitor = monitor;
        double[] caps = request.Question switch
        {
            EconomyQuestion.Uncapped => _highestCaps,
            EconomyQuestion.Lowest => _lowestCaps,
            _ => request.Caps,
        };
        double[] path = PathThrough(caps);
        _run.Evaluate(path);

        double[] excess = [.. _split.EconomyLimits.Select(limit => limit.Excess(_run))];
        bool isInfeasible = excess.Any(amount => amount > 0);
        Limit? broken = isInfeasible ? LimitExcess.Largest(_split.EconomyLimits, excess).Limit : null;

        // Differences overwrite the run, so its value is read first.
        double value = ReadValue(broken);
        bool needsSlopes = request.Question == EconomyQuestion.Capped;
        double[] slopes = needsSlopes ? FindSlopes(broken, caps, path) : new double[caps.Length];

        SolverStatus status = isInfeasible ? SolverStatus.Infeasible : SolverStatus.Optimal;
        return new EconomyReply(status, value, slopes, Error: 0, path, excess, new WarmStart(path, Multipliers: []));
    }

    public void Dispose() => _run.Dispose();

    private double[] PathThrough(double[] caps) => _split.Coupling.PathThrough(_initialValue, caps, NoOffset);

    /// <summary>From the last run, the objective to minimize, or the excess over a limit that the caps break.</summary>
    private double ReadValue(Limit? broken) =>
        broken is null ? _split.Goal.Sign * _run[_split.Goal.Term.Slot] : broken.Excess(_run);

    /// <summary>The derivative of that value by each cap: as the module states it, or else by differences.</summary>
    private double[] FindSlopes(Limit? broken, double[] caps, double[] path)
    {
        Quantity scalar = broken?.Quantity ?? _split.Goal.Quantity;
        if (!_split.Subgradients.TryGetValue(scalar, out StatedSubgradient? stated))
        {
            return [.. Enumerable.Range(0, caps.Length).Select(cap => CentralDifference(broken, caps, cap))];
        }

        int sign = broken?.Sign ?? _split.Goal.Sign;
        double[] byPeriod = stated.SlopesByPeriod(_run, path);
        double[] byCap = Coupling.SlopesByCap(_split.Coupling.CapWeights(NoOffset), byPeriod);
        return Array.ConvertAll(byCap, slope => sign * slope);
    }

    private double CentralDifference(Limit? broken, double[] caps, int cap)
    {
        double step = _split.Keys.DifferenceStep * (_highestCaps[cap] - _lowestCaps[cap]);
        double above = Math.Min(caps[cap] + step, _highestCaps[cap]);
        double below = Math.Max(caps[cap] - step, _lowestCaps[cap]);
        return above > below ? (ValueWithCapAt(above) - ValueWithCapAt(below)) / (above - below) : 0;

        double ValueWithCapAt(double level)
        {
            double[] moved = [.. caps];
            moved[cap] = level;
            _run.Evaluate(PathThrough(moved));
            return ReadValue(broken);
        }
    }
}
