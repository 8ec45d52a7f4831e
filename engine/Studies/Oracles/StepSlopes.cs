using CouplingEngine.Numerics.Responses;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The slopes of the limits by all caps from a few runs, in each of which one cap and all later ones are lowered.</summary>
internal sealed class StepSlopes(Decomposition cut, CapSpace space, ImpactOracle impacts)
{
    /// <summary>In log carbon about 0.2 K: well above the noise of convection that switches in single cells, and still linear.</summary>
    private const double RelativeStep = 0.05;

    /// <summary>For each cap, the years in which the path leaves the cap before it and reaches this one.</summary>
    private readonly InputStep[] _steps = StepsOf(cut);

    /// <summary>Why step responses cannot give these slopes; null if nothing is known to stand in the way.</summary>
    public string? Obstacle =>
        Limited
            .Where(quantity => !IsReportedPath(quantity))
            .Select(quantity => $"'{quantity.Name}' is no path that the impact side reports")
            .FirstOrDefault();

    private IEnumerable<Quantity> Limited => cut.SearchLimits.Select(limit => limit.Quantity).Distinct();

    /// <summary>In the master's coordinates; downward, toward the answer.</summary>
    private double Size =>
        cut.Keys.Coupling.Coordinates == Coordinates.Log
            ? -RelativeStep
            : -RelativeStep * space.Upper.Zip(space.Lower, (upper, lower) => upper - lower).Max();

    public int[] CapsToStep(int count)
    {
        int[] caps = [.. impacts.CapsInUse];
        return [.. ResponseKernel.StepsToMeasure(caps.Length, count).Select(i => caps[i])];
    }

    /// <summary>The run for a single step response, if any cap is in use.</summary>
    public IEnumerable<ImpactQuery> FirstStepFrom(ImpactQuery query) =>
        CapsToStep(1).Select(cap => impacts.Moved(query, Stepped(query.Point, cap)));

    /// <summary>For each limit, by cap. Null if an impact proves not to be causal.</summary>
    public async Task<double[][]?> AtAsync(ImpactQuery query, int count)
    {
        int[] stepped = CapsToStep(count);
        double size = Size;
        if (stepped.Length == 0 || size == 0)
        {
            return [.. cut.SearchLimits.Select(_ => new double[_steps.Length])];
        }

        double[][] points = [.. stepped.Select(first => Stepped(query.Point, first))];
        ImpactReply unmoved = await impacts.AskAsync(query);
        ImpactReply[] moved = await impacts.PerturbAsync(query, points, withResults: true, "Step responses");

        Dictionary<Quantity, ResponseKernel> kernels = [];
        foreach (Quantity quantity in Limited)
        {
            StepResponse[] responses =
            [
                .. stepped.Zip(moved, (cap, reply) => ResponseOf(quantity, _steps[cap], size, unmoved, reply)),
            ];
            if (!responses.All(response => response.IsCausal))
            {
                return null;
            }

            kernels[quantity] = new ResponseKernel(responses);
        }

        return [.. cut.SearchLimits.Select(limit => SlopesOf(limit, kernels[limit.Quantity]))];
    }

    private static InputStep[] StepsOf(Decomposition cut)
    {
        int[] years = [cut.Quantity.Clock.Start, .. cut.Years.Select(year => year + cut.Keys.Coupling.Offset)];
        return [.. years.Zip(years.Skip(1), (from, to) => new InputStep(from, to))];
    }

    /// <summary>The last year on which a value depends: a flow is a mean over the period that follows its year.</summary>
    private static double YearReached(Quantity quantity, int year) =>
        quantity.Kind == QuantityKind.Flow ? year + quantity.Clock.Step : year;

    private bool IsReportedPath(Quantity quantity) =>
        quantity.Kind != QuantityKind.Scalar
        && quantity.Port is not Constraint
        && cut.ImpactQuantities.Contains(quantity);

    private double[] Stepped(double[] point, int first) => [.. point.Select((x, cap) => cap >= first ? x + Size : x)];

    private StepResponse ResponseOf(
        Quantity quantity,
        InputStep step,
        double size,
        ImpactReply unmoved,
        ImpactReply moved
    )
    {
        ResultRow[] before = cut.SeriesOf(quantity, unmoved.Rows);
        ResultRow[] after = cut.SeriesOf(quantity, moved.Rows);
        double[] years = [.. before.Select(row => YearReached(quantity, row.Year!.Value))];
        return new StepResponse(step, years, [.. before.Zip(after, (from, to) => (to.Value - from.Value) / size)]);
    }

    private double[] SlopesOf(Limit limit, ResponseKernel kernel)
    {
        double[] slopes = new double[_steps.Length];
        foreach (var (period, weight) in limit.Weights)
        {
            double[] ofPeriod = kernel.Slopes(_steps, YearReached(limit.Quantity, limit.Quantity.Clock.Year(period)));
            for (int cap = 0; cap < slopes.Length; cap++)
            {
                slopes[cap] += weight * ofPeriod[cap];
            }
        }

        return slopes;
    }
}
