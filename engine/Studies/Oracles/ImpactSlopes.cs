namespace CouplingEngine.Studies.Oracles;

/// <summary>For each limit, its derivatives by the master's coordinates, by the cheapest method that serves.</summary>
internal sealed class ImpactSlopes
{
    /// <summary>From so many caps on, differences cost well over twice as many years as step responses.</summary>
    private const int ManyCaps = 10;

    private readonly Decomposition _cut;
    private readonly CapSpace _space;
    private readonly ImpactOracle _impacts;
    private readonly StepSlopes _steps;

    /// <summary>For each cap, its weight in each period of the path.</summary>
    private readonly double[][] _influence;

    public ImpactSlopes(Decomposition cut, CapSpace space, ImpactOracle impacts)
    {
        _cut = cut;
        _space = space;
        _impacts = impacts;
        _steps = new StepSlopes(cut, space, impacts);
        _influence = cut.Influence();

        SlopeMethod asked = cut.Keys.AsksForSteps ? SlopeMethod.StepResponses : cut.Keys.Slopes;
        if (asked == SlopeMethod.Auto && impacts.HasGradients)
        {
            IsExact = true;
            return;
        }

        impacts.KeepsResults = true;
        bool stepsPay = cut.Keys.WarmStart != false && impacts.CapsInUse.Count() >= ManyCaps;
        if (asked == SlopeMethod.Differences || (asked == SlopeMethod.Auto && !stepsPay))
        {
            UseDifferences(reason: null);
        }
        else if (_steps.Obstacle is { } obstacle)
        {
            UseDifferences(obstacle);
        }
        else
        {
            UsesSteps = true;
            impacts.SnapshotCaps = _steps.CapsToStep(StepCount);
        }
    }

    /// <summary>Whether the impact side gives its own derivatives.</summary>
    public bool IsExact { get; }

    public bool UsesSteps { get; private set; }

    /// <summary>Why differences took the place of step responses; null if they did not.</summary>
    public string? FallbackReason { get; private set; }

    /// <summary>The method now in use, for the notes.</summary>
    public string Name =>
        IsExact ? "gradients"
        : UsesSteps ? "step responses"
        : "differences";

    private int StepCount => _cut.Keys.StepResponses ?? 3;

    public void UseDifferences(string? reason)
    {
        UsesSteps = false;
        FallbackReason = reason;
        _impacts.SnapshotCaps = [.. _impacts.CapsInUse];
    }

    /// <summary>The first step response shares no years with the unmoved run, so it need not wait for that run.</summary>
    public IEnumerable<ImpactQuery> FirstStepFrom(ImpactQuery query) => _steps.FirstStepFrom(query);

    /// <param name="roughly">Whether one step response will do, as it does far from the answer.</param>
    public async Task<double[][]> AtAsync(ImpactQuery query, bool roughly = false)
    {
        ImpactReply reply = await _impacts.AskAsync(query);
        if (IsExact)
        {
            return [.. reply.Gradients.Select(byPath => _space.Chain(ByCaps(byPath), query.Point))];
        }

        if (UsesSteps)
        {
            if (await _steps.AtAsync(query, roughly ? 1 : StepCount) is { } slopes)
            {
                return slopes;
            }

            UseDifferences("an impact changes before its cause does");
        }

        return await DifferencesAsync(query, reply.Excess);
    }

    private double[] ByCaps(double[] byPath) =>
        [.. _influence.Select(weights => weights.Zip(byPath).Sum(pair => pair.First * pair.Second))];

    private async Task<double[][]> DifferencesAsync(ImpactQuery query, double[] excess)
    {
        // The earliest cap costs most and goes first.
        int[] caps = [.. _impacts.CapsInUse.Where(cap => _space.Upper[cap] > _space.Lower[cap])];
        double[] steps = [.. caps.Select(cap => DifferenceStep(query.Point, cap))];
        double[][] points =
        [
            .. caps.Zip(steps, (cap, step) => query.Point.Select((x, i) => i == cap ? x + step : x).ToArray()),
        ];
        ImpactReply[] moved = await _impacts.PerturbAsync(query, points, withResults: false, "Finite differences");

        double[][] slopes = [.. excess.Select(_ => new double[query.Point.Length])];
        for (int run = 0; run < caps.Length; run++)
        {
            for (int limit = 0; limit < excess.Length; limit++)
            {
                slopes[limit][caps[run]] = (moved[run].Excess[limit] - excess[limit]) / steps[run];
            }
        }

        return slopes;
    }

    /// <summary>Down, toward the answer, unless the box ends there.</summary>
    private double DifferenceStep(double[] point, int cap)
    {
        double size = _cut.Keys.DifferenceStep * (_space.Upper[cap] - _space.Lower[cap]);
        return point[cap] - size < _space.Lower[cap] ? size : -size;
    }
}
