using System.Runtime.InteropServices;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>Runs a few neighboring members of an ensemble at a time.</summary>
internal interface IEvaluator : IDisposable
{
    /// <summary>How many.</summary>
    int Width { get; }

    /// <summary>Column after column, with one value for each member.</summary>
    ReadOnlySpan<double> Results { get; }

    /// <param name="count">Up to <see cref="Width"/>.</param>
    /// <param name="failures">Gets those that gave no results.</param>
    void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor);
}

/// <summary>Sets the parameters of one plan, a member in each lane.</summary>
internal sealed class LaneEvaluator<T>(Ensemble ensemble, DrawRecorder recording, Plan plan, ProgressMonitor setup)
    : IEvaluator
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly Run<T> _run = new(plan, setup);
    private readonly int _ownIndependents = recording.Study?.Independents.Count ?? 0,
        _ownColumns = recording.Study?.Columns.Count ?? 0;
    private readonly T[] _numbers = new T[(recording.Study?.Columns.Count ?? 0) + recording.Slots.Count],
        _workspace = new T[recording.Study?.WorkspaceSize ?? 0];
    private readonly T[] _results = new T[recording.Readings.Count];
    private readonly bool[] _isRequired = [.. recording.Readings.Select(reading => ensemble.Requires(reading.Column))];
    private readonly DrawWarnings<T> _warnings = new(plan, ensemble.LastYear);

    public int Width => T.Count;

    public ReadOnlySpan<double> Results => MemoryMarshal.Cast<T, double>(_results);

    public void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor)
    {
        _run.Monitor = monitor with { Progress = null };
        if (Attempt(first, count, sobol) is not { } reason)
        {
            return;
        }

        // One member may have stopped the others. Each runs again in all lanes, which gives it the very same arithmetic.
        double[] kept = new double[Results.Length];
        for (int lane = 0; lane < count; lane++)
        {
            if ((count == 1 ? reason : Attempt(first + lane, 1, sobol)) is { } own)
            {
                failures.Add(new FailedRun(first + lane, Outcome.Failed, own));
            }

            for (int column = 0; column < _results.Length; column++)
            {
                kept[column * Width + lane] = _results[column][0];
            }
        }

        MemoryMarshal.Cast<double, T>(kept).CopyTo(_results);
    }

    public void Dispose() => _run.Dispose();

    /// <returns>Why there are no results, or null.</returns>
    private string? Attempt(int first, int count, bool sobol)
    {
        try
        {
            Set(first, count, sobol);
            _run.Evaluate();
            _warnings.Look(_run, first, sobol ? 0 : count);
            for (int i = 0; i < recording.Slots.Count; i++)
            {
                _numbers[_ownColumns + i] = _run[recording.Slots[i]];
            }

            recording.Study?.Measure(_run, _numbers.AsSpan(0, _ownColumns), _workspace);
            T sum = 0;
            for (int column = 0; column < _results.Length; column++)
            {
                _results[column] = column < _ownColumns ? _numbers[column] : recording.Readings[column].Of(_numbers);
                if (_isRequired[column])
                {
                    sum += _results[column];
                }
            }

            if (double.IsFinite(T.Magnitude(sum)))
            {
                _warnings.Raise(_run.Monitor);
                return null;
            }

            _run.ThrowIfNotFinite();
            return $"'{recording.Readings[Math.Max(0, Array.FindIndex(_results, result => !double.IsFinite(T.Magnitude(result))))].Column.Variable}' is not a finite number.";
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return error.Message;
        }
    }

    private void Set(int first, int count, bool sobol)
    {
        for (int independent = 0; independent < _ownIndependents; independent++)
        {
            _run.Set(independent, 0.0);
        }

        Span<double> lanes = stackalloc double[Width];
        for (int uncertainty = 0; uncertainty < ensemble.Uncertainties.Length; uncertainty++)
        {
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = lane < count ? ensemble.Value(uncertainty, first + lane, sobol) : lanes[0];
            }

            _run.Set(_ownIndependents + uncertainty, T.Load(lanes));
        }
    }
}

/// <summary>Writes a member's values into the config and runs the inner study on it, always from a cold start.</summary>
internal sealed class StudyEvaluator(Ensemble ensemble, Column[] columns) : IEvaluator
{
    private readonly double[] _results = new double[columns.Length];

    public int Width => 1;

    public ReadOnlySpan<double> Results => _results;

    /// <summary>A member that the model refuses has failed like any other.</summary>
    public static StudyResult Run(Ensemble ensemble, int run, bool sobol, ProgressMonitor monitor)
    {
        try
        {
            return StudyContext.Inline(ensemble.Typical, monitor, context =>
                ensemble.CaseOf(run, sobol).RunAsync(context).GetAwaiter().GetResult()
            );
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return new StudyResult(Outcome.Failed, error.Message);
        }
    }

    public void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor)
    {
        StudyResult result = Run(ensemble, first, sobol, monitor);
        var rows = result.Rows.ToLookup(row => (row.Variable, row.Year, row.Subcase));
        for (int i = 0; i < columns.Length; i++)
        {
            _results[i] = rows[(columns[i].Variable, columns[i].Year, columns[i].Subcase)].LastOrDefault()?.Value
                ?? double.NaN;
        }

        if (result.Outcome != Outcome.Done)
        {
            failures.Add(new FailedRun(first, result.Outcome, result.Summary));
        }
        else if (
            columns.Where((column, i) => ensemble.Requires(column) && !double.IsFinite(_results[i])).FirstOrDefault() is
            { } missing
        )
        {
            failures.Add(
                new FailedRun(
                    first,
                    Outcome.Failed,
                    $"It gave no '{missing.Variable}'{(missing.Year is { } year ? $" for {year}" : "")}."
                )
            );
        }
        else if (!sobol)
        {
            monitor.Warn(result.Warnings.Select(warning => warning.In($"Draw {first}")));
        }
    }

    public void Dispose() { }
}
