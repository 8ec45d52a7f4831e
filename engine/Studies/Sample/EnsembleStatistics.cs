using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>What is known of one column over the draws.</summary>
internal sealed record ColumnStatistics(Column Column, Moments Moments, QuantileSketch Quantiles);

/// <summary>Statistics that take in the runs one by one, in the order of their numbers, so that no batch or thread can change them.</summary>
internal sealed class EnsembleStatistics
{
    /// <summary>The values kept for quantiles, over all columns: 40 MB.</summary>
    private const int Room = 5_000_000;

    private readonly Dictionary<Column, int> _summed;
    private readonly double[] _sums;
    private readonly Dictionary<string, string> _reasons = [];

    public EnsembleStatistics(Column[] columns, int draws)
    {
        Column[] listed = Array.FindAll(columns, column => !column.MeanOnly);
        Spreads = Array.ConvertAll(listed, column => new ColumnStatistics(
            column,
            new Moments(),
            new QuantileSketch(draws, Room / listed.Length)
        ));
        _summed = columns
            .Where(column => column.MeanOnly)
            .Index()
            .ToDictionary(column => column.Item, column => column.Index);
        _sums = new double[_summed.Count];
    }

    public ColumnStatistics[] Spreads { get; private set; }

    public List<FailedRun> Failures { get; } = [];

    public List<FailedRun> SobolFailures { get; } = [];

    /// <summary>For each spread and each uncertainty; empty unless asked for.</summary>
    public SobolIndex[][] Indices { get; private set; } = [];

    public int Succeeded => Spreads[0].Moments.Count;

    public double MeanOf(Column column) =>
        column.MeanOnly
            ? _sums[_summed[column]] / Succeeded
            : Spreads.First(spread => spread.Column == column).Moments.Mean;

    public void Add(SampleBatch batch)
    {
        Failures.AddRange(batch.Failures.Select(Sharing));
        for (int run = 0; run < batch.Values.Length; run += Spreads.Length)
        {
            for (int column = 0; column < Spreads.Length && !double.IsNaN(batch.Values[run]); column++)
            {
                double value = batch.Values[run + column];
                if (double.IsFinite(value))
                {
                    Spreads[column].Moments.Add(value);
                    Spreads[column].Quantiles.Add(value);
                }
            }
        }

        for (int i = 0; i < batch.Sums.Length; i++)
        {
            _sums[i % _sums.Length] += batch.Sums[i];
        }
    }

    /// <summary>Takes whole draws of <see cref="Ensemble.RunsPerSobolDraw"/> runs. One that has a failed run counts for no index.</summary>
    public void AddSobol(SampleBatch batch, int uncertainties)
    {
        SobolFailures.AddRange(batch.Failures.Select(Sharing));
        if (Indices.Length == 0)
        {
            Indices = Array.ConvertAll(Spreads, spread =>
                Enumerable.Range(0, uncertainties).Select(_ => new SobolIndex(spread.Moments.Mean)).ToArray()
            );
        }

        int width = Spreads.Length;
        foreach (
            double[] draw in batch
                .Values.Chunk(width * (uncertainties + 2))
                .Where(draw => draw.Chunk(width).All(run => !double.IsNaN(run[0])))
        )
        {
            for (int column = 0; column < width; column++)
            {
                for (int i = 0; i < uncertainties; i++)
                {
                    Indices[column][i].Add(draw[column], draw[width + column], draw[(i + 2) * width + column]);
                }
            }
        }
    }

    /// <summary>Leaves out the columns for which some draws have no value, since statistics of the rest would be biased.</summary>
    public Column[] DropIncomplete()
    {
        int succeeded = Succeeded;
        Column[] dropped =
        [
            .. Spreads.Where(spread => spread.Moments.Count < succeeded).Select(spread => spread.Column),
        ];
        Indices = [.. Indices.Where((_, column) => Spreads[column].Moments.Count == succeeded)];
        Spreads = Array.FindAll(Spreads, spread => spread.Moments.Count == succeeded);
        return dropped;
    }

    /// <summary>Many runs fail for one reason, which is then kept once.</summary>
    private FailedRun Sharing(FailedRun failure) =>
        _reasons.TryAdd(failure.Reason, failure.Reason) ? failure : failure with { Reason = _reasons[failure.Reason] };
}
