namespace CouplingEngine.Studies.Oracles;

/// <summary>Finds each limit's derivatives by the master's coordinates, by the cheapest method that serves.</summary>
internal sealed class ImpactSlopes
{
    /// <summary>From so many caps on, differences cost well over twice as many years as step responses.</summary>
    private const int FewestCapsForSteps = 10;

    private const int DefaultStepResponses = 3;

    private readonly OracleKeys _keys;
    private readonly CapSpace _space;
    private readonly ImpactOracle _impacts;
    private readonly StepSlopes _steps;

    /// <summary>For each cap, its weight in each period of the path.</summary>
    private readonly double[][] _capWeights;

    public ImpactSlopes(Decomposition split, CapSpace space, ImpactOracle impacts)
    {
        _keys = split.Keys;
        _space = space;
        _impacts = impacts;
        _steps = new StepSlopes(split, space, impacts);
        _capWeights = split.Coupling.CapWeights();

        SlopeMethod requested = _keys.AsksForSteps ? SlopeMethod.StepResponses : _keys.Slopes;
        IsExact = requested == SlopeMethod.Auto && impacts.HasGradients;
        if (!IsExact)
        {
            impacts.KeepsResults = true;
            ChooseMeasurement(requested);
        }
    }

    /// <summary>Whether the impact side gives its own derivatives.</summary>
    public bool IsExact { get; }

    /// <summary>Whether the slopes come from step responses.</summary>
    public bool UsesSteps { get; private set; }

    /// <summary>Why differences took the place of step responses; null if they did not.</summary>
    public string? FallbackReason { get; private set; }

    private int StepResponseCount => _keys.StepResponses ?? DefaultStepResponses;

    /// <summary>The method in use, for the notes, with the reason if it is a fallback.</summary>
    public string DescribeMethod()
    {
        if (IsExact)
        {
            return "gradients";
        }

        if (UsesSteps)
        {
            return "step responses";
        }

        return FallbackReason is null ? "differences" : $"differences, because {FallbackReason}";
    }

    public void UseDifferences(string? reason)
    {
        UsesSteps = false;
        FallbackReason = reason;
        _impacts.SnapshotCaps = [.. _impacts.CapsInUse];
    }

    /// <summary>
    /// The first step response shares no years with the unperturbed run, so it need not wait for that run.
    /// </summary>
    public IEnumerable<ImpactQuery> FirstStepFrom(ImpactQuery query) => _steps.FirstStepFrom(query);

    /// <summary>The slopes of each limit, by cap.</summary>
    /// <param name="roughly">Whether one step response will do, as it does far from the answer.</param>
    public async Task<double[][]> MeasureAsync(ImpactQuery query, bool roughly = false)
    {
        ImpactReply reply = await _impacts.AskAsync(query);
        if (IsExact)
        {
            var byCap = reply.Gradients.Select(byPeriod => Coupling.SlopesByCap(_capWeights, byPeriod));
            return [.. byCap.Select(slopes => _space.SlopesByCoordinates(slopes, query.Point))];
        }

        if (UsesSteps)
        {
            double[][]? slopes = await _steps.MeasureAsync(query, responseCount: roughly ? 1 : StepResponseCount);
            if (slopes is not null)
            {
                return slopes;
            }

            UseDifferences("an impact changes before its cause does");
        }

        return await TakeDifferencesAsync(query, reply.Excess);
    }

    private static double[] MoveCap(double[] point, int cap, double step)
    {
        double[] moved = [.. point];
        moved[cap] += step;
        return moved;
    }

    /// <summary>Chooses between step responses and differences.</summary>
    private void ChooseMeasurement(SlopeMethod requested)
    {
        bool stepsAreCheaper = _keys.WarmStart != false && _impacts.CapsInUse.Count() >= FewestCapsForSteps;
        if (requested == SlopeMethod.Differences || (requested == SlopeMethod.Auto && !stepsAreCheaper))
        {
            UseDifferences(reason: null);
        }
        else if (_steps.FindObstacle() is { } obstacle)
        {
            UseDifferences(obstacle);
        }
        else
        {
            UsesSteps = true;
            _impacts.SnapshotCaps = _steps.CapsToStep(StepResponseCount);
        }
    }

    /// <param name="excess">The excess over each limit in the unperturbed run.</param>
    private async Task<double[][]> TakeDifferencesAsync(ImpactQuery query, double[] excess)
    {
        // The run for the earliest cap takes longest, and goes first.
        int[] caps = [.. _impacts.CapsInUse.Where(cap => _space.Width(cap) > 0)];
        double[] steps = [.. caps.Select(cap => DifferenceStep(query.Point, cap))];
        double[][] points = [.. caps.Zip(steps, (cap, step) => MoveCap(query.Point, cap, step))];
        ImpactReply[] replies = await _impacts.AskPerturbedAsync(
            query,
            points,
            withResults: false,
            "Finite differences"
        );

        var slopes = new double[excess.Length][];
        for (int limit = 0; limit < excess.Length; limit++)
        {
            slopes[limit] = new double[query.Point.Length];
            for (int run = 0; run < caps.Length; run++)
            {
                slopes[limit][caps[run]] = (replies[run].Excess[limit] - excess[limit]) / steps[run];
            }
        }

        return slopes;
    }

    /// <summary>The step goes down, toward the answer, unless the box ends there.</summary>
    private double DifferenceStep(double[] point, int cap)
    {
        double size = _keys.DifferenceStep * _space.Width(cap);
        return point[cap] - size < _space.Lower[cap] ? size : -size;
    }
}
