using System.Runtime.Intrinsics;
using CouplingEngine.Bus;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>Asks for consecutive runs of an ensemble.</summary>
/// <param name="Sobol">Whether the runs are counted among those for Sobol indices.</param>
/// <param name="Block">
/// How many runs go into one sum. Blocks are the same however the runs are divided into requests, and so is the
/// rounding.
/// </param>
/// <param name="Columns">
/// What to keep where the inner study is run anew for each; null where one plan serves all.
/// </param>
public sealed record SampleRequest(int First, int Count, bool Sobol, int Block, Column[]? Columns)
    : IRequest<SampleBatch>
{
    public static string Job => "sample";
}

/// <summary>The results of the runs of one <see cref="SampleRequest"/>.</summary>
/// <param name="Values">For each run, the columns that are not <see cref="Column.MeanOnly"/>; NaN if it failed.</param>
/// <param name="Sums">For each block, the other columns summed over the runs that succeeded.</param>
public sealed record SampleBatch(double[] Values, double[] Sums, List<FailedRun> Failures)
{
    /// <summary>
    /// Like <see cref="Sums"/>, for the terms of a study's own statistics. Not every journal has them.
    /// </summary>
    public double[]? AuxiliarySums { get; init; }
}

/// <summary>A run of an ensemble that gave no results, by its number.</summary>
public sealed record FailedRun(int Run, Outcome Outcome, string Reason);

/// <summary>Makes the runs of a sample, on a worker.</summary>
internal sealed class SampleJob(Case studyCase) : Job<SampleRequest, SampleBatch>, IDisposable
{
    private readonly PreparedSample _sample = (studyCase.StudyIfPrepared as SampleStudy)?.Prepared
        ?? new PreparedSample(new Ensemble(studyCase));

    /// <summary>Kept from one request to the next, with its plan.</summary>
    private IEvaluator? _laneEvaluator;

    public override SampleBatch Answer(SampleRequest request, ProgressMonitor monitor)
    {
        IEvaluator evaluator = EvaluatorFor(request, monitor);
        int width = evaluator.Width;
        int[] valueColumns = IndicesOf(evaluator.Columns, column => !column.MeanOnly);
        int[] sumColumns = request.Sobol
            ? []
            : IndicesOf(evaluator.Columns, column => column is { MeanOnly: true, IsAuxiliary: false });
        int[] auxiliaryColumns = request.Sobol ? [] : IndicesOf(evaluator.Columns, column => column.IsAuxiliary);
        int blockCount = (request.Count + request.Block - 1) / request.Block;
        var batch = new SampleBatch(
            Values: new double[request.Count * valueColumns.Length],
            Sums: new double[blockCount * sumColumns.Length],
            Failures: []
        )
        {
            AuxiliarySums = new double[blockCount * auxiliaryColumns.Length],
        };

        List<FailedRun> failures = [];
        for (int done = 0; done < request.Count; done += width)
        {
            int count = Math.Min(width, request.Count - done);
            evaluator.Evaluate(request.First + done, count, request.Sobol, failures, monitor);
            for (int lane = 0; lane < count; lane++)
            {
                int run = done + lane;
                Span<double> values = batch.Values.AsSpan(run * valueColumns.Length, valueColumns.Length);
                if (IsAmong(failures, request.First + run))
                {
                    values.Fill(double.NaN);
                    continue;
                }

                int block = run / request.Block;
                Span<double> sums = batch.Sums.AsSpan(block * sumColumns.Length, sumColumns.Length);
                ReadOnlySpan<double> laneResults = evaluator.Results[lane..];
                AddColumns(values, laneResults, valueColumns, stride: width);
                AddColumns(sums, laneResults, sumColumns, stride: width);
                AddColumns(
                    batch.AuxiliarySums.AsSpan(block * auxiliaryColumns.Length),
                    laneResults,
                    auxiliaryColumns,
                    stride: width
                );
            }

            batch.Failures.AddRange(failures);
            failures.Clear();
        }

        return batch;
    }

    public void Dispose() => _laneEvaluator?.Dispose();

    private static int[] IndicesOf(Column[] columns, Func<Column, bool> isChosen) =>
        [.. Enumerable.Range(0, columns.Length).Where(index => isChosen(columns[index]))];

    private static bool IsAmong(List<FailedRun> failures, int run)
    {
        foreach (FailedRun failure in failures)
        {
            if (failure.Run == run)
            {
                return true;
            }
        }

        return false;
    }

    private static void AddColumns(Span<double> totals, ReadOnlySpan<double> results, int[] columns, int stride)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            totals[i] += results[columns[i] * stride];
        }
    }

    private IEvaluator EvaluatorFor(SampleRequest request, ProgressMonitor monitor)
    {
        if (request.Columns is { } columns)
        {
            IEnumerable<Column> auxiliary = _sample.Recorder?.Columns.Where(column => column.IsAuxiliary) ?? [];
            return new StudyEvaluator(_sample.Ensemble, [.. columns, .. auxiliary]);
        }

        _laneEvaluator ??= CreateLaneEvaluator(monitor);
        return _laneEvaluator;
    }

    /// <summary>Uses as many lanes as the modules and the processor allow.</summary>
    private IEvaluator CreateLaneEvaluator(ProgressMonitor monitor)
    {
        if (!_sample.Plan.IsGeneric)
        {
            return new LaneEvaluator<Float64>(_sample, monitor);
        }

        return Vector512.IsHardwareAccelerated ? CreateFor<WideLanes>(monitor) : CreateFor<Lanes>(monitor);
    }

    private IEvaluator CreateFor<T>(ProgressMonitor monitor)
        where T : struct, IReal<T>, ILanes<T> =>
        _sample.Folded(monitor) is { } folded
            ? new FoldedEvaluator<T>(_sample, folded, monitor)
            : new LaneEvaluator<T>(_sample, monitor);
}
