using System.Runtime.Intrinsics;
using CouplingEngine.Bus;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>Consecutive runs of an ensemble.</summary>
/// <param name="Block">How many runs go into one sum. Blocks are the same however the runs are cut into requests, and so is the rounding.</param>
/// <param name="Columns">What to keep where the inner study is run anew for each; null where one plan serves all.</param>
public sealed record SampleRequest(int First, int Count, bool Sobol, int Block, Column[]? Columns)
    : IRequest<SampleBatch>
{
    public static string Job => "sample";
}

/// <param name="Values">For each run, the columns that are not <see cref="Column.MeanOnly"/>; NaN if it failed.</param>
/// <param name="Sums">For each block, the other columns summed over the runs that succeeded.</param>
public sealed record SampleBatch(double[] Values, double[] Sums, List<FailedRun> Failures);

public sealed record FailedRun(int Run, Outcome Outcome, string Reason);

internal sealed class SampleJob(Case studyCase) : Job<SampleRequest, SampleBatch>, IDisposable
{
    private readonly Ensemble _ensemble = new(studyCase);
    private (IEvaluator Evaluator, Column[] Columns)? _lanes;

    public override SampleBatch Answer(SampleRequest request, ProgressMonitor monitor)
    {
        var (evaluator, columns) = request.Columns is { } given
            ? (new StudyEvaluator(_ensemble, given), given)
            : _lanes ??= PrepareLanes(monitor);
        int[] listed = Places(columns, meanOnly: false),
            summed = request.Sobol ? [] : Places(columns, meanOnly: true);
        var batch = new SampleBatch(
            new double[request.Count * listed.Length],
            new double[(request.Count + request.Block - 1) / request.Block * summed.Length],
            []
        );
        List<FailedRun> failures = [];
        for (int done = 0; done < request.Count; done += evaluator.Width)
        {
            int count = Math.Min(evaluator.Width, request.Count - done);
            evaluator.Evaluate(request.First + done, count, request.Sobol, failures, monitor);
            for (int lane = 0; lane < count; lane++)
            {
                int run = done + lane;
                Span<double> values = batch.Values.AsSpan(run * listed.Length, listed.Length);
                if (failures.Exists(failure => failure.Run == request.First + run))
                {
                    values.Fill(double.NaN);
                    continue;
                }

                AddTo(values, evaluator.Results[lane..], listed, evaluator.Width);
                AddTo(
                    batch.Sums.AsSpan(run / request.Block * summed.Length, summed.Length),
                    evaluator.Results[lane..],
                    summed,
                    evaluator.Width
                );
            }

            batch.Failures.AddRange(failures);
            failures.Clear();
        }

        return batch;
    }

    public void Dispose() => _lanes?.Evaluator.Dispose();

    private static int[] Places(Column[] columns, bool meanOnly) =>
        [.. Enumerable.Range(0, columns.Length).Where(place => columns[place].MeanOnly == meanOnly)];

    private static void AddTo(Span<double> sums, ReadOnlySpan<double> results, int[] places, int stride)
    {
        for (int i = 0; i < places.Length; i++)
        {
            sums[i] += results[places[i] * stride];
        }
    }

    private (IEvaluator, Column[]) PrepareLanes(ProgressMonitor monitor)
    {
        DrawRecorder recording = DrawRecorder.For(_ensemble)!;
        Plan plan = recording.PlanFor(_ensemble);
        IEvaluator evaluator =
            !plan.IsGeneric ? new LaneEvaluator<Float64>(_ensemble, recording, plan, monitor)
            : Vector512.IsHardwareAccelerated ? new LaneEvaluator<WideLanes>(_ensemble, recording, plan, monitor)
            : new LaneEvaluator<Lanes>(_ensemble, recording, plan, monitor);
        return (evaluator, [.. recording.Readings.Select(reading => reading.Column)]);
    }
}
