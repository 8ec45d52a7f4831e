using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>Exact gradients: one run that is recorded on a tape, then one reverse pass for each gradient.</summary>
internal sealed class TapedRun(Plan plan, ProgressMonitor monitor) : GradientRun(plan)
{
    private readonly Run<Taped> _run = new(plan, monitor);
    private readonly int[] _targetSlots = [.. plan.Targets];
    private readonly Tape _tape = new();

    private LaneAdjoints Lanes => field ??= new LaneAdjoints(_tape);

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

    public override void Gradients(ReadOnlySpan<double[]> weights, ReadOnlySpan<double[]> gradients)
    {
        for (int first = 0; first < weights.Length; first += LaneAdjoints.Count)
        {
            int laneCount = Math.Min(LaneAdjoints.Count, weights.Length - first);
            if (laneCount == 1)
            {
                Gradient(weights[first], gradients[first]);
                continue;
            }

            for (int lane = 0; lane < laneCount; lane++)
            {
                SeedLane(lane, weights[first + lane]);
            }

            Lanes.Backpropagate(gradients.Slice(first, laneCount));
        }
    }

    private protected override void DisposeRun() => _run.Dispose();

    private void SeedLane(int lane, double[] weights)
    {
        for (int target = 0; target < weights.Length; target++)
        {
            if (weights[target] != 0)
            {
                Lanes.Seed(lane, _run[_targetSlots[target]].Node, weights[target]);
            }
        }
    }
}
