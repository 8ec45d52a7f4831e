namespace CouplingEngine.Core.Running;

/// <summary>
/// Gradients from second-order differences: central, or one-sided near a bound. All targets share the two runs that
/// each independent variable needs.
/// </summary>
internal sealed class FiniteDifferenceRun(
    Plan plan,
    ProgressMonitor monitor,
    IReadOnlyList<(double Lower, double Upper)>? bounds,
    IDifferenceRunner? runner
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
        _slopes ??= MeasureSlopes();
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

    private double[][] MeasureSlopes()
    {
        Shift[] shifts = [.. Enumerable.Range(0, _independents.Length).SelectMany(ShiftsOf)];
        double[][] targets = runner?.Run(Plan, _independents, shifts) ?? Array.ConvertAll(shifts, TargetsAfter);

        double[][] slopes = [.. _independents.Select(_ => new double[_targets.Length])];
        for (int first = 0; first < shifts.Length; first += 2)
        {
            var (independent, step) = shifts[first];
            bool isCentral = shifts[first + 1].Amount == -step;
            slopes[independent] = isCentral
                ? CentralDifferences(above: targets[first], below: targets[first + 1], step)
                : OneSidedDifferences(near: targets[first], far: targets[first + 1], step);
        }

        return slopes;
    }

    /// <summary>The two runs for one independent variable, or none if its range has no width.</summary>
    private Shift[] ShiftsOf(int independent)
    {
        var (lower, upper) = bounds?[independent] ?? (double.NegativeInfinity, double.PositiveInfinity);
        double value = _independents[independent];
        double range = upper - lower;
        double scale = Math.Max(Math.Abs(value), Math.Min(range, 1));
        double step = Math.Min(RelativeStep * scale, range / MinStepsInRange);
        if (step == 0)
        {
            return [];
        }

        if (value - step >= lower && value + step <= upper)
        {
            return [new Shift(independent, step), new Shift(independent, -step)];
        }

        double stepAwayFromBound = value + step > upper ? -step : step;
        return [new Shift(independent, stepAwayFromBound), new Shift(independent, 2 * stepAwayFromBound)];
    }

    private static double[] CentralDifferences(double[] above, double[] below, double step) =>
        [.. above.Zip(below, (higher, lower) => (higher - lower) / (2 * step))];

    private double[] OneSidedDifferences(double[] near, double[] far, double step)
    {
        var slopes = new double[_targets.Length];
        for (int target = 0; target < slopes.Length; target++)
        {
            double nearChange = near[target] - _targets[target];
            double farChange = far[target] - _targets[target];
            slopes[target] = (4 * nearChange - farChange) / (2 * step);
        }

        return slopes;
    }

    private double[] TargetsAfter(Shift shift)
    {
        double[] shifted = [.. _independents];
        shifted[shift.Independent] += shift.Amount;
        _run.EvaluateUnchecked(shifted);
        return _run.Targets();
    }
}
