namespace CouplingEngine.Core.Running;

/// <summary>A plan's targets and their derivatives by its independent variables, for one thread.</summary>
internal abstract class GradientRun(Plan plan) : IDisposable
{
    public Plan Plan { get; } = plan;

    /// <summary>Exact gradients where the plan allows them, and finite differences where it does not.</summary>
    /// <param name="bounds">
    /// For each independent variable, the range that finite differences must not leave. A range of no width saves the
    /// runs for that variable, whose slopes are then zero.
    /// </param>
    /// <param name="runner">Who makes the runs of finite differences; by default this thread.</param>
    public static GradientRun Create(
        Plan plan,
        ProgressMonitor monitor,
        IReadOnlyList<(double Lower, double Upper)>? bounds = null,
        IDifferenceRunner? runner = null
    )
    {
        return plan.IsGeneric ? new TapedRun(plan, monitor) : new FiniteDifferenceRun(plan, monitor, bounds, runner);
    }

    /// <summary>Runs the model. A target that is not finite is returned as such.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> independents, Span<double> targets);

    /// <summary>The gradient of a weighted sum of the targets, at the independent variables evaluated last.</summary>
    public abstract void Gradient(ReadOnlySpan<double> weights, Span<double> gradient);

    /// <summary>The same for several sums, which may take less time than one after another.</summary>
    public virtual void Gradients(ReadOnlySpan<double[]> weights, ReadOnlySpan<double[]> gradients)
    {
        for (int sum = 0; sum < weights.Length; sum++)
        {
            Gradient(weights[sum], gradients[sum]);
        }
    }

    /// <summary>The gradient of each target, at the independent variables evaluated last.</summary>
    public double[][] Jacobian()
    {
        var rows = new double[Plan.Targets.Count][];
        for (int target = 0; target < rows.Length; target++)
        {
            var weights = new double[Plan.Targets.Count];
            weights[target] = 1;
            rows[target] = new double[Plan.Independents.Count];
            Gradient(weights, rows[target]);
        }

        return rows;
    }

    public void Dispose()
    {
        DisposeRun();
        GC.SuppressFinalize(this);
    }

    private protected abstract void DisposeRun();
}
