using System.Runtime.InteropServices;
using CouplingEngine.Core.Folding;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// Evaluates blocks of draws by their folded computation. That cannot say what went wrong, so draws that fail or have a
/// warning are run again on the plan itself.
/// </summary>
internal sealed class FoldedEvaluator<T> : IEvaluator
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly PreparedSample _sample;
    private readonly DrawRecorder _recorder;
    private readonly FoldedDraws<T> _draws;
    private readonly Trial[] _trials;
    private readonly T[] _numbers;
    private readonly T[] _resultsOfGroup;

    /// <summary>Column after column, each with its groups of lanes.</summary>
    private readonly T[] _results;

    private LaneEvaluator<T>? _onPlan;

    public FoldedEvaluator(PreparedSample sample, FoldedComputation computation, ProgressMonitor setupMonitor)
    {
        _sample = sample;
        _recorder = sample.Recorder!;
        _draws = new FoldedDraws<T>(sample.Ensemble, computation, setupMonitor);
        Columns = _recorder.Columns;
        _trials = new Trial[Width];
        _numbers = new T[_recorder.NumberCount];
        _resultsOfGroup = new T[Columns.Length];
        _results = new T[Columns.Length * FoldedRun<T>.Groups];
    }

    public int Width => FoldedDraws<T>.Width;

    public Column[] Columns { get; }

    public ReadOnlySpan<double> Results => MemoryMarshal.Cast<T, double>(_results);

    public void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor)
    {
        monitor.Cancellation.ThrowIfCancellationRequested();
        bool hasRun = TryEvaluateBlock(first, count, sobol);
        for (int group = 0; group * T.Count < count; group++)
        {
            if (!hasRun || !TryReadGroup(group))
            {
                int done = group * T.Count;
                _onPlan ??= new LaneEvaluator<T>(_sample, monitor);
                _onPlan.Evaluate(first + done, Math.Min(T.Count, count - done), sobol, failures, monitor);
                MemoryMarshal.Cast<double, T>(_onPlan.Results).CopyTo(_resultsOfGroup);
            }

            for (int column = 0; column < Columns.Length; column++)
            {
                _results[column * FoldedRun<T>.Groups + group] = _resultsOfGroup[column];
            }
        }
    }

    public void Dispose()
    {
        _draws.Dispose();
        _onPlan?.Dispose();
    }

    private bool TryEvaluateBlock(int first, int count, bool sobol)
    {
        for (int lane = 0; lane < count; lane++)
        {
            _trials[lane] = new Trial(first + lane, Scale: 1);
        }

        try
        {
            _draws.Evaluate(_trials.AsSpan(0, count), sobol);
            return true;
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return false;
        }
    }

    private bool TryReadGroup(int group)
    {
        for (int number = 0; number < _numbers.Length; number++)
        {
            _numbers[number] = _draws.Number(number, group);
        }

        return _draws.IsInRange(group) && _recorder.TryComputeResults(_numbers, _resultsOfGroup);
    }
}
