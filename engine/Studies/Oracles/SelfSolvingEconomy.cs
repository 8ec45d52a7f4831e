using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The economy oracle where a module has its own solver: it reads the caps as an input, and one run of it is the answer.</summary>
internal sealed class SelfSolvingEconomy(Decomposition cut, ProgressMonitor monitor) : IDisposable
{
    private readonly ForwardRun _run = new(
        new Plan(
            cut.Model,
            cut.PathIndependents,
            [
                cut.Goal.Term.Slot,
                .. cut.EconomyLimits.SelectMany(limit => limit.Terms).Select(term => term.Slot),
                .. cut.SubgradientSlots(cut.Goal.Quantity.Owner),
            ]
        ),
        monitor
    );

    private readonly double[] _lowest = [.. cut.Years.Select(year => cut.Keys.Coupling.Min![year])];
    private readonly double[] _highest =
    [
        .. cut.Years.Select(year => cut.Keys.Coupling.Max?[year] ?? cut.Given![year]),
    ];

    public EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        _run.Monitor = monitor;
        double[] caps = request.Question switch
        {
            EconomyQuestion.Uncapped => _highest,
            EconomyQuestion.Lowest => _lowest,
            _ => request.Caps,
        };
        double[] path = Run(caps),
            excess = [.. cut.EconomyLimits.Select(limit => limit.Excess(slot => _run[slot]))];
        Limit? broken = excess.Any(amount => amount > 0)
            ? cut.EconomyLimits[Array.IndexOf(excess, excess.Max())]
            : null;
        double value = ValueOf(broken);
        double[] slopes =
            request.Question == EconomyQuestion.Capped ? Slopes(broken, caps, path) : new double[caps.Length];
        return new EconomyReply(
            broken is null ? SolverStatus.Optimal : SolverStatus.Infeasible,
            value,
            slopes,
            0,
            path,
            excess,
            new WarmStart(path, [])
        );
    }

    public void Dispose() => _run.Dispose();

    private double[] Run(double[] caps)
    {
        double[] path = cut.PathThrough(cut.Given![cut.Quantity.Clock.Start], caps, offset: 0);
        _run.Evaluate(path);
        return path;
    }

    /// <summary>The objective to minimize, or the excess over a limit that the caps break.</summary>
    private double ValueOf(Limit? broken) =>
        broken?.Excess(slot => _run[slot]) ?? cut.Goal.Sign * _run[cut.Goal.Term.Slot];

    private double[] Slopes(Limit? broken, double[] caps, double[] path)
    {
        if (!cut.Subgradients.TryGetValue(broken?.Quantity ?? cut.Goal.Quantity, out StatedSubgradient? stated))
        {
            return [.. caps.Select((_, cap) => CentralDifference(broken, caps, cap))];
        }

        double[] byPath = stated.ByPath(_run, path);
        return
        [
            .. cut.Influence(offset: 0)
                .Select(weights =>
                    (broken?.Sign ?? cut.Goal.Sign) * weights.Zip(byPath).Sum(pair => pair.First * pair.Second)
                ),
        ];
    }

    private double CentralDifference(Limit? broken, double[] caps, int cap)
    {
        double step = cut.Keys.DifferenceStep * (_highest[cap] - _lowest[cap]);
        double above = Math.Min(caps[cap] + step, _highest[cap]),
            below = Math.Max(caps[cap] - step, _lowest[cap]);
        return above > below ? (ValueAt(above) - ValueAt(below)) / (above - below) : 0;

        double ValueAt(double moved)
        {
            Run([.. caps[..cap], moved, .. caps[(cap + 1)..]]);
            return ValueOf(broken);
        }
    }
}
