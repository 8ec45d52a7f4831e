using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>What is known of one column over the draws.</summary>
internal sealed record ColumnStatistics(Column Column, Moments Moments, QuantileSketch Quantiles);

/// <summary>The Sobol indices of one column, one for each uncertain parameter.</summary>
internal sealed record ColumnSensitivity(ColumnStatistics Statistics, SobolIndex[] Indices)
{
    /// <summary>False for a column without variance, for example.</summary>
    public bool IsDefined => double.IsFinite(Indices[0].Total.Value);
}

/// <summary>
/// Statistics that take in the runs one by one, in the order of their numbers, so that no batch or thread can change
/// them.
/// </summary>
internal sealed class EnsembleStatistics
{
    /// <summary>The values kept for quantiles, over all columns: 40 MB.</summary>
    private const int MaxKeptValues = 5_000_000;

    private readonly ColumnSums _sums;
    private readonly ColumnSums _auxiliarySums;
    private readonly Dictionary<string, string> _sharedReasons = [];

    public EnsembleStatistics(Column[] columns, int draws)
    {
        Column[] withValues = Array.FindAll(columns, column => !column.MeanOnly);
        Columns = new ColumnStatistics[withValues.Length];
        foreach (var (index, column) in withValues.Index())
        {
            var quantiles = new QuantileSketch(draws, MaxKeptValues / withValues.Length);
            Columns[index] = new ColumnStatistics(column, new Moments(), quantiles);
        }

        _sums = new ColumnSums(Array.FindAll(columns, column => column is { MeanOnly: true, IsAuxiliary: false }));
        _auxiliarySums = new ColumnSums(Array.FindAll(columns, column => column.IsAuxiliary));
    }

    /// <summary>The statistics of all columns but <see cref="MeanOnlyColumns"/>.</summary>
    public ColumnStatistics[] Columns { get; private set; }

    public Column[] MeanOnlyColumns => _sums.Columns;

    /// <summary>One for each of <see cref="Columns"/>; empty unless Sobol indices were asked for.</summary>
    public ColumnSensitivity[] Sensitivities { get; private set; } = [];

    public List<FailedRun> Failures { get; } = [];

    public List<FailedRun> SobolFailures { get; } = [];

    public int SuccessfulDraws => Columns[0].Moments.Count;

    /// <summary>The columns in groups that differ only by year.</summary>
    public IEnumerable<ColumnStatistics[]> Series() =>
        Columns
            .GroupBy(statistics => (statistics.Column.Variable, statistics.Column.Subcase))
            .Select(series => series.ToArray());

    public double MeanOf(Column column) =>
        column.MeanOnly
            ? (column.IsAuxiliary ? _auxiliarySums : _sums)[column] / SuccessfulDraws
            : Columns.First(statistics => statistics.Column == column).Moments.Mean;

    public void Add(SampleBatch batch)
    {
        Failures.AddRange(batch.Failures.Select(WithSharedReason));
        for (int runStart = 0; runStart < batch.Values.Length; runStart += Columns.Length)
        {
            if (HasFailed(batch.Values, runStart))
            {
                continue;
            }

            for (int column = 0; column < Columns.Length; column++)
            {
                double value = batch.Values[runStart + column];
                if (double.IsFinite(value))
                {
                    Columns[column].Moments.Add(value);
                    Columns[column].Quantiles.Add(value);
                }
            }
        }

        _sums.Add(batch.Sums);
        _auxiliarySums.Add(batch.AuxiliarySums);
    }

    /// <summary>
    /// Takes whole draws of <see cref="Ensemble.RunsPerSobolDraw"/> runs. One that has a failed run counts for no
    /// index.
    /// </summary>
    public void AddSobol(SampleBatch batch, int parameterCount)
    {
        SobolFailures.AddRange(batch.Failures.Select(WithSharedReason));
        if (Sensitivities.Length == 0)
        {
            Sensitivities = Array.ConvertAll(Columns, statistics => NewSensitivity(statistics, parameterCount));
        }

        int valuesPerDraw = Columns.Length * (Ensemble.FirstMixedRun + parameterCount);
        foreach (double[] draw in batch.Values.Chunk(valuesPerDraw))
        {
            if (!HasFailedRun(draw))
            {
                AddSobolDraw(draw);
            }
        }
    }

    /// <summary>
    /// Leaves out the columns for which some draws have no value, since statistics of the rest would be biased.
    /// </summary>
    /// <returns>The columns that were left out.</returns>
    public Column[] DropIncomplete()
    {
        int successfulDraws = SuccessfulDraws;
        IEnumerable<ColumnStatistics> incomplete = Columns.Where(statistics =>
            statistics.Moments.Count < successfulDraws
        );
        Column[] dropped = [.. incomplete.Select(statistics => statistics.Column)];
        Sensitivities = Array.FindAll(Sensitivities, sensitivity => IsComplete(sensitivity.Statistics));
        Columns = Array.FindAll(Columns, IsComplete);
        return dropped;

        bool IsComplete(ColumnStatistics statistics) => statistics.Moments.Count == successfulDraws;
    }

    private static ColumnSensitivity NewSensitivity(ColumnStatistics statistics, int parameterCount)
    {
        double mean = statistics.Moments.Mean;
        SobolIndex[] indices = [.. Enumerable.Range(0, parameterCount).Select(_ => new SobolIndex(mean))];
        return new ColumnSensitivity(statistics, indices);
    }

    /// <summary>A failed run has NaN for all its values, so the first tells.</summary>
    private static bool HasFailed(double[] values, int runStart) => double.IsNaN(values[runStart]);

    private bool HasFailedRun(double[] draw)
    {
        for (int runStart = 0; runStart < draw.Length; runStart += Columns.Length)
        {
            if (HasFailed(draw, runStart))
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="draw">Run after run, the value of each column.</param>
    private void AddSobolDraw(double[] draw)
    {
        int width = Columns.Length;
        for (int column = 0; column < width; column++)
        {
            double first = draw[column];
            double second = draw[Ensemble.SecondDrawRun * width + column];
            SobolIndex[] indices = Sensitivities[column].Indices;
            for (int parameter = 0; parameter < indices.Length; parameter++)
            {
                double mixed = draw[(Ensemble.FirstMixedRun + parameter) * width + column];
                indices[parameter].Add(first, second, mixed);
            }
        }
    }

    /// <summary>Many runs fail for one reason, whose text is then kept in memory once.</summary>
    private FailedRun WithSharedReason(FailedRun failure)
    {
        bool isNew = _sharedReasons.TryAdd(failure.Reason, failure.Reason);
        return isNew ? failure : failure with { Reason = _sharedReasons[failure.Reason] };
    }
}
