namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Sums a social cost up from the losses of each sector and label, so that the parts add up over sectors, over labels
/// and over years. Without equity weights they all share the world's discount factor.
/// </summary>
/// <param name="losses">By sector and label.</param>
internal sealed class SplitCosts(SocialCostColumns columns, QuantityPath[][] losses, Equity? equity)
{
    private readonly LivingStandards[] _levels = equity?.Levels ?? [];

    public IEnumerable<int> Targets =>
        [.. AllLosses.SelectMany(path => path.Slots), .. _levels.SelectMany(level => level.Slots)];

    /// <summary>It holds each loss without the pulse, and then the living standards at each level.</summary>
    public int WorkspaceSize => UnpulsedSize + _levels.Sum(level => level.Size);

    private IEnumerable<QuantityPath> AllLosses => losses.SelectMany(byLabel => byLabel);

    private int Periods => columns.Years.Length;

    private int Labels => losses[0].Length;

    private int UnpulsedSize => losses.Length * Labels * Periods;

    /// <param name="slots">The values of the run without a pulse.</param>
    public void ReadUnpulsed<T>(ReadOnlySpan<T> slots, Span<T> workspace)
        where T : struct, IReal<T>
    {
        foreach (var (index, path) in AllLosses.Index())
        {
            path.Read(slots, workspace.Slice(index * Periods, Periods));
        }

        for (int level = 0; level < _levels.Length; level++)
        {
            _levels[level].ReadLogs(slots, LogsAt(level, workspace));
        }
    }

    /// <summary>Writes the parts of one cost, and their sum in place of the total from the world's consumption.</summary>
    /// <param name="slots">The values of the run with the pulse.</param>
    public void Write<T>(CostColumns cost, Discounted<T> weights, ReadOnlySpan<T> slots, Span<T> workspace, Span<T> results)
        where T : struct, IReal<T>
    {
        Span<T> byPeriod = results[cost.Parts];
        Span<T> byLabel = results[cost.ByLabel];
        byPeriod.Fill(0.0);
        byLabel.Fill(0.0);

        T total = 0;
        T totalWithWorldWeights = 0;
        for (int sector = 0; sector < losses.Length; sector++)
        {
            T ofSector = 0;
            for (int label = 0; label < Labels; label++)
            {
                var (weighted, withWorldWeights) = SumOverTime(sector, label, weights, slots, workspace, byPeriod);
                byLabel[label] += weighted;
                ofSector += weighted;
                totalWithWorldWeights += withWorldWeights;
                if (cost.BySectorAndLabel.Length > 0)
                {
                    results[cost.BySectorAndLabel[sector]][label] = weighted;
                }
            }

            total += ofSector;
            if (cost.BySector.Length > 0)
            {
                results[cost.BySector[sector]] = ofSector;
            }
        }

        results[cost.Unexplained!.Value] = results[cost.Total] - totalWithWorldWeights;
        results[cost.Total] = total;
    }

    /// <summary>ln z* in a period, where there are equity weights.</summary>
    public T? LogOfReference<T>(Span<T> workspace, int period)
        where T : struct => equity is null ? null : _levels[0].OfReference(LogsAt(level: 0, workspace))[period];

    /// <summary>The cost of one sector in one label, as it is reported and with the world's discount factor.</summary>
    /// <param name="byPeriod">Gets each period's term added.</param>
    private (T Weighted, T WithWorldWeights) SumOverTime<T>(
        int sector,
        int label,
        Discounted<T> weights,
        ReadOnlySpan<T> slots,
        Span<T> workspace,
        Span<T> byPeriod
    )
        where T : struct, IReal<T>
    {
        int first = Periods - byPeriod.Length;
        Span<T> unpulsed = workspace.Slice((sector * Labels + label) * Periods, Periods);

        bool hasEquity = equity is not null && weights.Aversion is not null;
        int level = hasEquity ? equity!.LevelOfSector[sector] : 0;
        Span<T> logOfStandard = hasEquity ? _levels[level].OfLabel(LogsAt(level, workspace), label) : [];
        T logOfReference = hasEquity ? _levels[level].OfReference(LogsAt(level, workspace))[first] : 0.0;

        T weighted = 0;
        T withWorldWeights = 0;
        for (int t = 0; t < byPeriod.Length; t++)
        {
            T change = losses[sector][label].At(slots, first + t) - unpulsed[first + t];
            T term = weights.OfWorld[t] * change;
            withWorldWeights += term;
            if (hasEquity)
            {
                // (z*/z)^η takes the place of the world's (c_0/c_t)^η.
                T equityWeight = T.Exp(weights.Aversion!.Value * (logOfReference - logOfStandard[first + t]));
                term = weights.OfTimeAlone[t] * equityWeight * change;
                weighted += term;
            }

            byPeriod[t] += term;
        }

        return (hasEquity ? weighted : withWorldWeights, withWorldWeights);
    }

    private Span<T> LogsAt<T>(int level, Span<T> workspace)
    {
        int start = UnpulsedSize;
        for (int earlier = 0; earlier < level; earlier++)
        {
            start += _levels[earlier].Size;
        }

        return workspace.Slice(start, _levels[level].Size);
    }
}

/// <summary>What a unit of loss adds to a social cost, in each period from the pulse's on.</summary>
internal readonly ref struct Discounted<T>
{
    /// <summary>With the growth of the world's consumption per head.</summary>
    public required ReadOnlySpan<T> OfWorld { get; init; }

    /// <summary>By the pure rate alone.</summary>
    public required ReadOnlySpan<double> OfTimeAlone { get; init; }

    /// <summary>η; null for a constant rate.</summary>
    public required double? Aversion { get; init; }
}
