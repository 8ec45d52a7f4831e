using CouplingEngine.Core.Folding;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// A draw as a <see cref="FoldedComputation"/>. Its arguments are the ensemble's independent variables and the scale of
/// a <see cref="Trial"/>. Its results are the numbers that <see cref="DrawRecorder"/> lays out, and last one that is
/// above zero if the draw may have a warning.
/// </summary>
internal static class FoldedDraws
{
    /// <summary>A plan that writes fewer values stays in the processor's cache, and gains little.</summary>
    private const int MinValues = 50_000;

    public static FoldedComputation? TryRecord(
        Ensemble ensemble,
        DrawRecorder recorder,
        Plan plan,
        ProgressMonitor monitor
    )
    {
        bool isLarge = plan.Body.Sum(operation => operation.Writes.Length) >= MinValues;
        bool hasDimensions = plan.MovedComponents.Any(component => component.Choice.Reflected.HasDimensions);
        if (!isLarge || !hasDimensions)
        {
            return null;
        }

        RangeCheck[] checks = DrawChecks.Of(plan, ensemble.LastYear);
        return FoldedComputation.TryRecord(plan, argumentCount: ensemble.Independents.Count + 1, ComputeDraw, monitor);

        Symbol[] ComputeDraw(IRun<Symbol> run, Symbol[] arguments)
        {
            int studyIndependents = recorder.Study?.Independents.Count ?? 0;
            foreach (var (index, argument) in arguments[..^1].Index())
            {
                run.Set(studyIndependents + index, argument);
            }

            run.Evaluate();
            var results = new Symbol[recorder.NumberCount + 1];
            results[^1] = BoundExcesses(checks, run.Values);
            recorder.ReadNumbers(run, scale: arguments[^1], results, new Symbol[recorder.Study?.WorkspaceSize ?? 0]);
            return results;
        }
    }

    private static Symbol BoundExcesses(RangeCheck[] checks, ReadOnlySpan<Symbol> values)
    {
        var bound = new ExcessBound();
        foreach (RangeCheck check in checks)
        {
            foreach (int slot in check.Slots)
            {
                bound.Add(check.Sign * (values[slot] - check.Bound));
            }
        }

        return bound.Build();
    }
}

/// <summary>Runs the computation of <see cref="FoldedDraws"/> for a block of draws.</summary>
internal sealed class FoldedDraws<T>(Ensemble ensemble, FoldedComputation computation, ProgressMonitor monitor)
    : IDisposable
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly FoldedRun<T> _run = new(computation, monitor);

    /// <summary>How many draws make a block.</summary>
    public static int Width => FoldedRun<T>.Groups * T.Count;

    /// <param name="trials">Up to <see cref="Width"/>. The remaining lanes repeat the first.</param>
    public void Evaluate(ReadOnlySpan<Trial> trials, bool sobol)
    {
        int independents = ensemble.Independents.Count;
        for (int lane = 0; lane < Width; lane++)
        {
            Trial trial = trials[lane < trials.Length ? lane : 0];
            for (int independent = 0; independent < independents; independent++)
            {
                _run.Argument(independent)[lane] = ensemble.ValueOfIndependent(independent, trial.Draw, sobol);
            }

            _run.Argument(independents)[lane] = trial.Scale;
        }

        _run.Evaluate();
    }

    /// <summary>One of the numbers of a run, in one group of lanes.</summary>
    public T Number(int index, int group) => _run.Result(index, group);

    /// <summary>False if a lane of the group may have a warning, or a value that cannot be checked.</summary>
    public bool IsInRange(int group) => T.Magnitude(_run.Result(computation.ResultCount - 1, group)) == 0;

    public void Dispose() => _run.Dispose();
}
