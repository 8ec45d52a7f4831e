using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>Exact gradients: one run that is recorded on a tape, then one reverse pass for each gradient.</summary>
internal sealed class TapedRun(Plan plan, ProgressMonitor monitor) : GradientRun(plan)
{
    private readonly Run<Taped> _run = new(plan, monitor);
    private readonly int[] _targetSlots = [.. plan.Targets];
    private readonly Tape _tape = new();

    public override void Evaluate(ReadOnlySpan<double> independents, Span<double> targets)
    {
        _tape.Begin(independents.Length);
        for (int independent = 0; independent < independents.Length; independent++)
        {
            int node = Tape.FirstVariableNode + independent;
            _run.Set(independent, new Taped(independents[independent], node));
        }

        _run.Evaluate();
        for (int target = 0; target < targets.Length; target++)
        {
            targets[target] = _run[_targetSlots[target]].Value;
        }
    }

    public override void Gradient(ReadOnlySpan<double> weights, Span<double> gradient)
    {
        for (int target = 0; target < weights.Length; target++)
        {
            if (weights[target] != 0)
            {
                _tape.Seed(_run[_targetSlots[target]].Node, weights[target]);
            }
        }

        _tape.Backpropagate(gradient);
    }

    private protected override void DisposeRun() => _run.Dispose();
}
