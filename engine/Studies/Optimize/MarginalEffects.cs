namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// How a weighted sum of a run's results changes with a small addition to some quantities, while the policy is held.
/// </summary>
/// <param name="additions">The amounts by which to differentiate. The run itself adds zero.</param>
/// <param name="policy">The variables that are held.</param>
/// <param name="targets">The slots of the results.</param>
internal sealed class MarginalEffects(
    Model model,
    IndependentVariable[] additions,
    IEnumerable<IndependentVariable> policy,
    IEnumerable<int> targets
)
{
    /// <summary>Enough to fill the widest vector, and few enough to keep memory level with many regions.</summary>
    private const int SumsAtOnce = 8;

    private static readonly (double Lower, double Upper) Unbounded = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Finite differences spend no runs on a variable whose range has no width.</summary>
    private static readonly (double Lower, double Upper) Held = (0, 0);

    private readonly Plan _plan = new(model, [.. additions, .. policy], targets);

    /// <summary>Whether one gradient gives all slopes, as opposed to finite differences for each addition.</summary>
    public bool IsExact => _plan.IsGeneric;

    /// <param name="policyValues">The value of each variable of the policy.</param>
    /// <param name="weights">The weight of each target in the sum.</param>
    public Measurement Measure(double[] policyValues, double[] weights, ProgressMonitor monitor) =>
        MeasureEach(policyValues, [weights], monitor).Single();

    /// <summary>The same for several sums, from one run.</summary>
    public IEnumerable<Measurement> MeasureEach(
        double[] policyValues,
        IEnumerable<double[]> sums,
        ProgressMonitor monitor
    )
    {
        var ranges = _plan.Independents.Select((_, index) => index < additions.Length ? Unbounded : Held);
        using var run = GradientRun.Create(_plan, monitor, [.. ranges]);

        double[] noAdditions = new double[additions.Length];
        double[] targetValues = new double[_plan.Targets.Count];
        run.Evaluate([.. noAdditions, .. policyValues], targetValues);

        foreach (double[][] weights in sums.Chunk(SumsAtOnce))
        {
            double[][] gradients = Array.ConvertAll(weights, _ => new double[_plan.Independents.Count]);
            run.Gradients(weights, gradients);
            foreach (double[] gradient in gradients)
            {
                yield return new Measurement(targetValues, Slopes: gradient[..additions.Length]);
            }
        }
    }

    /// <param name="Targets">The value of each target.</param>
    /// <param name="Slopes">The derivative of the weighted sum by each addition.</param>
    internal sealed record Measurement(double[] Targets, double[] Slopes);
}
