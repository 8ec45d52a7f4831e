using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>One evaluation of the world part of a plan.</summary>
/// <param name="Settings">The independent variables that change before it, each to a constant or an argument.</param>
/// <param name="Slots">What is read from it afterward. These are the next inputs of the program.</param>
internal sealed record WorldEvaluation((int Independent, Symbol Value)[] Settings, int[] Slots);

/// <summary>
/// A run on <see cref="Symbol"/>s. It carries out the folded part of a plan, and notes what it would need of the world
/// part, whose values it takes as inputs.
/// </summary>
internal sealed class RecordingRun : IRun<Symbol>, IDisposable
{
    private readonly Plan _plan;
    private readonly PlanSplit _split;
    private readonly double[] _valuesAfterSetup;
    private readonly Interpreter<Symbol> _interpreter;
    private readonly List<(int Independent, Symbol Value)> _settings = [];

    /// <summary>How many operations of the plan's body are done and still valid.</summary>
    private int _position;

    public RecordingRun(Plan plan, PlanSplit split, ProgressMonitor monitor)
    {
        _plan = plan;
        _split = split;
        _valuesAfterSetup = plan.StateAfterSetup(monitor).Values;
        _interpreter = new Interpreter<Symbol>(plan, split.Folded, _valuesAfterSetup) { Monitor = monitor };
        for (int independent = 0; independent < plan.Independents.Count; independent++)
        {
            Set(independent, 0.0);
        }
    }

    public List<WorldEvaluation> Evaluations { get; } = [];

    /// <summary>The node of each slot that those evaluations read, in order.</summary>
    public List<int> Inputs { get; } = [];

    public ReadOnlySpan<Symbol> Values => _interpreter.Values;

    public void Set(int independent, Symbol value)
    {
        _settings.RemoveAll(setting => setting.Independent == independent);
        _settings.Add((independent, value));
        _interpreter.SetIndependent(independent, value, _valuesAfterSetup);
        _position = Math.Min(_position, _plan.FirstUse[independent]);
    }

    public void Evaluate()
    {
        _interpreter.Monitor.Cancellation.ThrowIfCancellationRequested();
        ExpressionGraph graph = ExpressionGraph.Current;
        var changed = _split.Passed.FindAll(passed => passed.Position >= _position);
        foreach (var (slot, position) in changed)
        {
            Inputs.Add(graph.Input(_plan.Body[position].Year));
            _interpreter.Values[slot] = Symbol.Of(Inputs[^1]);
        }

        Evaluations.Add(new WorldEvaluation([.. _settings], [.. changed.Select(passed => passed.Slot)]));
        _settings.Clear();

        foreach (var (index, position) in _split.FoldedPositions.Index())
        {
            if (position >= _position && !graph.IsAbandoned)
            {
                graph.CurrentYear = _split.Folded[index].Year;
                _interpreter.Execute(from: index, until: index + 1);
            }
        }

        graph.CurrentYear = ExpressionGraph.NoYear;
        _position = _plan.Length;
    }

    public void Dispose() => _interpreter.Dispose();
}
