namespace CouplingEngine.Core.Running;

/// <summary>
/// Gradients from second-order differences: central, or one-sided near a bound. All targets share the two runs that
/// each independent variable needs.
/// </summary>
internal sealed class FiniteDifferenceRun(
    Plan plan,
    ProgressMonitor monitor,
    IReadOnlyList<(double Lower, double Upper)>? bounds
) : GradientRun(plan)
{
    /// <summary>Well above the cube root of the rounding error, because objectives carry large offsets.</summary>
    private const double RelativeStep = 1e-4;

    /// <summary>With this many steps in the range, two of them always fit on one side of any value.</summary>
    private const int MinStepsInRange = 4;

    private readonly ForwardRun _run = new(plan, monitor);
    private double[] _independents = [];
    private double[] _targets = [];

    /// <summary>By independent variable and then by target; null until a gradient is asked for.</summary>
    private double[][]? _slopes;

    public override void Evaluate(ReadOnlySpan<double> independents, Span<double> targets)
    {
        _independents = [.. independents];
        _slopes = null;
        _run.EvaluateUnchecked(independents);
        _targets = _run.Targets();
        _targets.CopyTo(targets);
    }

    public override void Gradient(ReadOnlySpan<double> weights, Span<double> gradient)
    {
        _slopes ??= [.. Enumerable.Range(0, _independents.Length).Select(SlopesBy)];
        for (int independent = 0; independent < gradient.Length; independent++)
        {
            gradient[independent] = 0;
            for (int target = 0; target < weights.Length; target++)
            {
                gradient[independent] += weights[target] * _slopes[independent][target];
            }
        }
    }

    private protected override void DisposeRun() => _run.Dispose();

    /// <summary>The derivative of each target by one independent variable.</summary>
    private double[] SlopesBy(int independent)
    {
        var (lower, upper) = bounds?[independent] ?? (double.NegativeInfinity, double.PositiveInfinity);
        double value = _independents[independent];
        double range = upper - lower;
        double scale = Math.Max(Math.Abs(value), Math.Min(range, 1));
        double step = Math.Min(RelativeStep * scale, range / MinStepsInRange);
        if (step == 0)
        {
            return new double[_targets.Length];
        }

        if (value - step >= lower && value + step <= upper)
        {
            return CentralDifferences(independent, step);
        }

        double stepAwayFromBound = value + step > upper ? -step : step;
        return OneSidedDifferences(independent, stepAwayFromBound);
    }

    private double[] CentralDifferences(int independent, double step)
    {
        double[] above = TargetsAfterShift(independent, step);
        double[] below = TargetsAfterShift(independent, -step);

        var slopes = new double[_targets.Length];
        for (int target = 0; target < slopes.Length; target++)
        {
            slopes[target] = (above[target] - below[target]) / (2 * step);
        }

        return slopes;
    }

    private double[] OneSidedDifferences(int independent, double step)
    {
        double[] near = TargetsAfterShift(independent, step);
        double[] far = TargetsAfterShift(independent, 2 * step);

        var slopes = new double[_targets.Length];
        for (int target = 0; target < slopes.Length; target++)
        {
            double nearChange = near[target] - _targets[target];
            double farChange = far[target] - _targets[target];
            slopes[target] = (4 * nearChange - farChange) / (2 * step);
        }

        return slopes;
    }

    private double[] TargetsAfterShift(int independent, double shift)
    {
        double[] shifted = [.. _independents];
        shifted[independent] += shift;
        _run.EvaluateUnchecked(shifted);
        return _run.Targets();
    }
}
