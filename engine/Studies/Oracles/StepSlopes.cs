using CouplingEngine.Numerics.Responses;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Finds the slopes of the limits by all caps from a few step responses. Each is a run in which one cap and all later
/// ones are lowered.
/// </summary>
internal sealed class StepSlopes(Decomposition split, CapSpace space, ImpactOracle impacts)
{
    /// <summary>
    /// In the logarithm of carbon this step is worth about 0.2 K. That is well above the noise of convection that
    /// switches in single cells, and still linear.
    /// </summary>
    private const double RelativeStep = 0.05;

    /// <summary>For each cap, the years in which the path leaves the cap before it and reaches this one.</summary>
    private readonly InputStep[] _inputSteps = InputStepsOf(split);

    /// <summary>The step in the master's coordinates. It goes down, toward the answer.</summary>
    private readonly double _stepSize = StepSizeOf(split.Keys.Coupling.Coordinates, space);

    private IEnumerable<Quantity> LimitedQuantities => split.SearchLimits.Select(limit => limit.Quantity).Distinct();

    /// <summary>Why step responses cannot give these slopes; null if nothing is known to stand in the way.</summary>
    public string? FindObstacle()
    {
        Quantity? unreported = LimitedQuantities.FirstOrDefault(quantity => !IsReportedPath(quantity));
        return unreported is null ? null : $"'{unreported.Name}' is no path that the impact side reports";
    }

    /// <summary>The cap at which each step begins.</summary>
    public int[] CapsToStep(int responseCount)
    {
        int[] caps = [.. impacts.CapsInUse];
        return [.. ResponseKernel.StepsToMeasure(caps.Length, responseCount).Select(index => caps[index])];
    }

    /// <summary>The run for a single step response, if any cap is in use.</summary>
    public IEnumerable<ImpactQuery> FirstStepFrom(ImpactQuery query) =>
        CapsToStep(responseCount: 1).Select(cap => impacts.Perturb(query, LowerCapsFrom(cap, query.Point)));

    /// <summary>The slopes of each limit, by cap. Null if an impact proves to change before its cause.</summary>
    public async Task<double[][]?> MeasureAsync(ImpactQuery query, int responseCount)
    {
        int[] caps = CapsToStep(responseCount);
        if (caps.Length == 0 || _stepSize == 0)
        {
            return [.. split.SearchLimits.Select(_ => new double[_inputSteps.Length])];
        }

        double[][] points = [.. caps.Select(cap => LowerCapsFrom(cap, query.Point))];
        ImpactReply unperturbed = await impacts.AskAsync(query);
        ImpactReply[] stepped = await impacts.AskPerturbedAsync(query, points, withResults: true, "Step responses");

        Dictionary<Quantity, ResponseKernel> kernels = [];
        foreach (Quantity quantity in LimitedQuantities)
        {
            StepResponse[] responses =
            [
                .. caps.Zip(stepped, (cap, reply) => ResponseOf(quantity, cap, unperturbed, reply)),
            ];
            if (!responses.All(response => response.IsCausal))
            {
                return null;
            }

            kernels[quantity] = new ResponseKernel(responses);
        }

        return [.. split.SearchLimits.Select(limit => SlopesOf(limit, kernels[limit.Quantity]))];
    }

    private static InputStep[] InputStepsOf(Decomposition split)
    {
        int offset = split.Keys.Coupling.Offset;
        int[] years = [split.Coupling.Clock.Start, .. split.Coupling.Years.Select(year => year + offset)];
        return [.. years.Zip(years.Skip(1), (from, to) => new InputStep(from, to))];
    }

    private static double StepSizeOf(Coordinates coordinates, CapSpace space)
    {
        if (coordinates == Coordinates.Log)
        {
            return -RelativeStep;
        }

        double widestRange = Enumerable.Range(0, space.Upper.Length).Max(space.Width);
        return -RelativeStep * widestRange;
    }

    /// <summary>
    /// The last year on which a value depends: a flow is a mean over the period that follows its year.
    /// </summary>
    private static double LastYearOfValue(Quantity quantity, int year) =>
        quantity.Kind == QuantityKind.Flow ? year + quantity.Clock.Step : year;

    private bool IsReportedPath(Quantity quantity) =>
        quantity.Kind != QuantityKind.Scalar
        && quantity.Port is not Constraint
        && split.ImpactQuantities.Contains(quantity);

    private double[] LowerCapsFrom(int firstCap, double[] point) =>
        [.. point.Select((coordinate, cap) => cap >= firstCap ? coordinate + _stepSize : coordinate)];

    /// <summary>The change in a quantity per unit of the step that begins at one cap.</summary>
    private StepResponse ResponseOf(Quantity quantity, int cap, ImpactReply unperturbed, ImpactReply stepped)
    {
        ResultRow[] before = split.SeriesOf(quantity, unperturbed.Rows);
        ResultRow[] after = split.SeriesOf(quantity, stepped.Rows);
        double[] years = [.. before.Select(row => LastYearOfValue(quantity, row.Year!.Value))];
        double[] changes = [.. before.Zip(after, (from, to) => (to.Value - from.Value) / _stepSize)];
        return new StepResponse(_inputSteps[cap], years, changes);
    }

    private double[] SlopesOf(Limit limit, ResponseKernel kernel)
    {
        double[] slopes = new double[_inputSteps.Length];
        foreach (var (period, weight) in limit.Weights)
        {
            double year = LastYearOfValue(limit.Quantity, limit.Quantity.Clock.Year(period));
            double[] slopesOfPeriod = kernel.Slopes(_inputSteps, year);
            for (int cap = 0; cap < slopes.Length; cap++)
            {
                slopes[cap] += weight * slopesOfPeriod[cap];
            }
        }

        return slopes;
    }
}
