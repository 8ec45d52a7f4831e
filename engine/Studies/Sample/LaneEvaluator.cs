using System.Runtime.InteropServices;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>Evaluates draws by setting the parameters and the noise of one plan, a draw in each lane.</summary>
internal sealed class LaneEvaluator<T> : IEvaluator
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly Ensemble _ensemble;
    private readonly DrawRecorder _recorder;
    private readonly Run<T> _run;
    private readonly int _studyIndependentCount;

    /// <summary>The numbers of a run, as <see cref="DrawRecorder"/> lays them out.</summary>
    private readonly T[] _numbers;

    private readonly T[] _workspace;
    private readonly T[] _results;

    private readonly DrawWarnings<T> _warnings;

    public LaneEvaluator(PreparedSample sample, ProgressMonitor setupMonitor)
    {
        _ensemble = sample.Ensemble;
        _recorder = sample.Recorder!;
        Columns = _recorder.Columns;
        _run = new Run<T>(sample.Plan, setupMonitor);
        _studyIndependentCount = _recorder.Study?.Independents.Count ?? 0;
        _numbers = new T[_recorder.NumberCount];
        _workspace = new T[_recorder.Study?.WorkspaceSize ?? 0];
        _results = new T[Columns.Length];
        _warnings = new DrawWarnings<T>(sample.Plan, _ensemble.LastYear);
    }

    public int Width => T.Count;

    public Column[] Columns { get; }

    public ReadOnlySpan<double> Results => MemoryMarshal.Cast<T, double>(_results);

    public void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor)
    {
        _run.Monitor = monitor with { Progress = null };
        string? jointFailure = EvaluateTogether(first, count, sobol);
        if (jointFailure is null)
        {
            return;
        }

        // One draw may have stopped the others. Each runs again in all lanes, which gives it the very same arithmetic.
        double[] separateResults = new double[Results.Length];
        for (int lane = 0; lane < count; lane++)
        {
            string? failure = count == 1 ? jointFailure : EvaluateTogether(first + lane, count: 1, sobol);
            if (failure is not null)
            {
                failures.Add(new FailedRun(first + lane, Outcome.Failed, failure));
            }

            for (int column = 0; column < _results.Length; column++)
            {
                separateResults[column * Width + lane] = _results[column][0];
            }
        }

        MemoryMarshal.Cast<double, T>(separateResults).CopyTo(_results);
    }

    public void Dispose() => _run.Dispose();

    /// <returns>Why there are no results, or null if all draws succeeded.</returns>
    private string? EvaluateTogether(int first, int count, bool sobol)
    {
        try
        {
            SetIndependents(first, count, sobol);
            _run.Evaluate();
            _warnings.Collect(_run, first, count: sobol ? 0 : count);
            _recorder.ReadNumbers(_run, scale: 1.0, _numbers, _workspace);
            if (_recorder.TryComputeResults(_numbers, _results))
            {
                _warnings.Report(_run.Monitor);
                return null;
            }

            _run.ThrowIfNotFinite();
            return DescribeNonFiniteResult();
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return error.Message;
        }
    }

    /// <summary>The lanes beyond <paramref name="count"/> repeat the first.</summary>
    private void SetIndependents(int first, int count, bool sobol)
    {
        for (int independent = 0; independent < _studyIndependentCount; independent++)
        {
            _run.Set(independent, 0.0);
        }

        Span<double> lanes = stackalloc double[Width];
        int ensembleIndependentCount = _ensemble.Independents.Count;
        for (int independent = 0; independent < ensembleIndependentCount; independent++)
        {
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = lane < count ? _ensemble.ValueOfIndependent(independent, first + lane, sobol) : lanes[0];
            }

            _run.Set(_studyIndependentCount + independent, T.Load(lanes));
        }
    }

    private string DescribeNonFiniteResult()
    {
        // There is no such column if only the sum overflowed. The first is then named.
        int column = Array.FindIndex(_results, result => !double.IsFinite(T.Magnitude(result)));
        string variable = Columns[Math.Max(0, column)].Variable;
        return $"'{variable}' is not a finite number. {_warnings.First?.Message}".TrimEnd();
    }
}
