using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>A plan's targets and their derivatives by its independent variables, for one thread.</summary>
internal abstract class GradientRun(Plan plan) : IDisposable
{
    public Plan Plan { get; } = plan;

    /// <summary>Exact gradients where the plan allows them, and finite differences where it does not.</summary>
    /// <param name="bounds">For each independent variable, the range that finite differences must not leave; an empty one spares them that independent variable.</param>
    public static GradientRun For(
        Plan plan,
        ProgressMonitor monitor,
        IReadOnlyList<(double Lower, double Upper)>? bounds = null
    ) => plan.IsGeneric ? new TapedRun(plan, monitor) : new DifferencedRun(plan, monitor, bounds);

    /// <summary>Runs the model. A target that is not finite is returned as such.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> independents, Span<double> targets);

    /// <summary>The gradient of a weighted sum of the targets, at the independent variables evaluated last.</summary>
    public abstract void Gradient(ReadOnlySpan<double> weights, Span<double> gradient);

    /// <summary>The gradient of each target, at the independent variables evaluated last.</summary>
    public double[][] Jacobian() =>
        [
            .. Enumerable
                .Range(0, Plan.Targets.Count)
                .Select(target =>
                {
                    double[] weights = new double[Plan.Targets.Count],
                        row = new double[Plan.Independents.Count];
                    weights[target] = 1;
                    Gradient(weights, row);
                    return row;
                }),
        ];

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    private protected abstract void Release();
}

/// <summary>One recorded run, then one backward sweep for each gradient.</summary>
internal sealed class TapedRun(Plan plan, ProgressMonitor monitor) : GradientRun(plan)
{
    private readonly Run<Taped> _run = new(plan, monitor);
    private readonly int[] _targets = [.. plan.Targets];
    private readonly Tape _tape = new();

    public override void Evaluate(ReadOnlySpan<double> independents, Span<double> targets)
    {
        _tape.Begin(independents.Length);
        for (int independent = 0; independent < independents.Length; independent++)
        {
            _run.Set(independent, new Taped(independents[independent], independent + 1));
        }

        _run.Evaluate();
        for (int target = 0; target < targets.Length; target++)
        {
            targets[target] = _run[_targets[target]].Value;
        }
    }

    public override void Gradient(ReadOnlySpan<double> weights, Span<double> gradient)
    {
        for (int target = 0; target < weights.Length; target++)
        {
            if (weights[target] != 0)
            {
                _tape.Seed(_run[_targets[target]].Node, weights[target]);
            }
        }

        _tape.Sweep(gradient);
    }

    private protected override void Release() => _run.Dispose();
}

/// <summary>Second-order differences: central, or one-sided near a bound. All targets share the two runs of an independent variable.</summary>
internal sealed class DifferencedRun(
    Plan plan,
    ProgressMonitor monitor,
    IReadOnlyList<(double Lower, double Upper)>? bounds
) : GradientRun(plan)
{
    /// <summary>Well above the cube root of rounding, because objectives carry large offsets.</summary>
    private const double RelativeStep = 1e-4;

    private readonly ForwardRun _run = new(plan, monitor);
    private double[] _independents = [],
        _targets = [];
    private double[][]? _slopes;

    public override void Evaluate(ReadOnlySpan<double> independents, Span<double> targets)
    {
        (_independents, _slopes) = ([.. independents], null);
        _run.EvaluateUnchecked(independents);
        (_targets = _run.Targets()).CopyTo(targets);
    }

    public override void Gradient(ReadOnlySpan<double> weights, Span<double> gradient)
    {
        _slopes ??= [.. Enumerable.Range(0, _independents.Length).Select(Slopes)];
        for (int independent = 0; independent < gradient.Length; independent++)
        {
            gradient[independent] = 0;
            for (int target = 0; target < weights.Length; target++)
            {
                gradient[independent] += weights[target] * _slopes[independent][target];
            }
        }
    }

    private protected override void Release() => _run.Dispose();

    private double[] Slopes(int independent)
    {
        var (lower, upper) = bounds?[independent] ?? (double.NegativeInfinity, double.PositiveInfinity);
        double at = _independents[independent],
            step = Math.Min(RelativeStep * Math.Max(Math.Abs(at), Math.Min(upper - lower, 1)), (upper - lower) / 4);
        if (step == 0)
        {
            return new double[_targets.Length];
        }

        if (at - step >= lower && at + step <= upper)
        {
            return
            [
                .. Shifted(independent, step)
                    .Zip(Shifted(independent, -step), (above, below) => (above - below) / (2 * step)),
            ];
        }

        step = at + step > upper ? -step : step;
        double[] near = Shifted(independent, step),
            far = Shifted(independent, 2 * step);
        return [.. _targets.Select((here, target) => (4 * (near[target] - here) - (far[target] - here)) / (2 * step))];
    }

    private double[] Shifted(int independent, double step)
    {
        double[] independents = [.. _independents];
        independents[independent] += step;
        _run.EvaluateUnchecked(independents);
        return _run.Targets();
    }
}
