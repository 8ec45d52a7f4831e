namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Sums a social cost up from the losses of each sector and label, so that the parts add up over sectors, over labels
/// and over years. Without equity weights they all share the world's discount factor.
/// </summary>
/// <param name="losses">By sector and label.</param>
/// <param name="toYearlyMoneyPerTon">From the change in a loss to money a year for each ton of the pulse.</param>
internal sealed class SplitCosts(
    SocialCostColumns columns,
    QuantityPath[][] losses,
    Equity? equity,
    double toYearlyMoneyPerTon
)
{
    private readonly LivingStandards[] _levels = equity?.Levels ?? [];

    public int[] Targets =>
        losses
            .SelectMany(byLabel => byLabel)
            .SelectMany(path => path.Slots)
            .Concat(_levels.SelectMany(level => level.Slots))
            .ToArray();

    /// <summary>
    /// It holds each loss without the pulse, each loss's change, each sector's change, and the living standards at each
    /// level.
    /// </summary>
    public int WorkspaceSize => PathCount * Periods + _levels.Sum(level => level.Size);

    private int Periods => columns.Years.Length;

    private int Sectors => losses.Length;

    private int Labels => losses[0].Length;

    private int PathCount => 2 * Sectors * Labels + Sectors;

    /// <param name="slots">The values of the run without a pulse.</param>
    public void ReadUnpulsed<T>(ReadOnlySpan<T> slots, Span<T> workspace)
        where T : struct, IReal<T>
    {
        for (int sector = 0; sector < Sectors; sector++)
        {
            for (int label = 0; label < Labels; label++)
            {
                losses[sector][label].Read(slots, Unpulsed(sector, label, workspace));
            }
        }

        for (int level = 0; level < _levels.Length; level++)
        {
            _levels[level].ReadLogs(slots, LogsAt(level, workspace));
        }
    }

    /// <summary>Finds how each loss has changed, and writes the marginal damage of each sector.</summary>
    /// <param name="slots">The values of the run with the pulse.</param>
    public void ReadPulsed<T>(int pulse, ReadOnlySpan<T> slots, Span<T> workspace, Span<T> results)
        where T : struct, IReal<T>
    {
        int first = columns.FirstPeriod(pulse);
        for (int sector = 0; sector < Sectors; sector++)
        {
            Span<T> ofSector = ChangeOfSector(sector, workspace);
            ofSector.Fill(0.0);
            for (int label = 0; label < Labels; label++)
            {
                Span<T> unpulsed = Unpulsed(sector, label, workspace);
                Span<T> change = Change(sector, label, workspace);
                for (int period = first; period < Periods; period++)
                {
                    change[period] = losses[sector][label].At(slots, period) - unpulsed[period];
                    ofSector[period] += change[period];
                }
            }
        }

        foreach (var (sector, range) in columns.MarginalDamages(pulse).Index())
        {
            Span<T> change = ChangeOfSector(sector, workspace)[first..];
            Span<T> marginalDamage = results[range];
            for (int t = 0; t < change.Length; t++)
            {
                marginalDamage[t] = toYearlyMoneyPerTon * change[t];
            }
        }
    }

    /// <summary>
    /// Writes the parts of one cost, and their sum in place of the total from the world's consumption.
    /// </summary>
    public void Write<T>(CostColumns cost, Discounted<T> weights, Span<T> workspace, Span<T> results)
        where T : struct, IReal<T>
    {
        Span<T> byPeriod = results[cost.Parts];
        results[cost.Unexplained!.Value] = results[cost.Total] - SumOverSectors(weights, workspace, byPeriod);

        bool hasEquity = equity is not null && weights.Aversion is not null;
        if (hasEquity)
        {
            byPeriod.Fill(0.0);
        }

        Span<T> byLabel = results[cost.ByLabel];
        byLabel.Fill(0.0);
        results[cost.Total] = 0;
        for (int sector = 0; sector < Sectors; sector++)
        {
            T ofSector = 0;
            for (int label = 0; label < Labels; label++)
            {
                T part = hasEquity
                    ? SumWithEquity(sector, label, weights, workspace, byPeriod)
                    : Dot(weights.OfWorld, Change(sector, label, workspace)[^byPeriod.Length..]);
                byLabel[label] += part;
                ofSector += part;
                if (cost.HasSectors)
                {
                    results[cost.BySectorAndLabel[sector]][label] = part;
                }
            }

            results[cost.Total] += ofSector;
            if (cost.HasSectors)
            {
                results[cost.BySector[sector]] = ofSector;
            }
        }
    }

    /// <summary>ln z* in a period, where there are equity weights.</summary>
    public T? LogOfReference<T>(Span<T> workspace, int period)
        where T : struct => equity is null ? null : _levels[0].OfReference(LogsAt(level: 0, workspace))[period];

    private static T Dot<T>(ReadOnlySpan<T> weights, ReadOnlySpan<T> changes)
        where T : struct, IReal<T>
    {
        T sum = 0;
        for (int t = 0; t < weights.Length; t++)
        {
            sum += weights[t] * changes[t];
        }

        return sum;
    }

    /// <summary>The cost with the world's discount factor, and its part in each period.</summary>
    private T SumOverSectors<T>(Discounted<T> weights, Span<T> workspace, Span<T> byPeriod)
        where T : struct, IReal<T>
    {
        int first = Periods - byPeriod.Length;
        T total = 0;
        for (int t = 0; t < byPeriod.Length; t++)
        {
            T change = 0;
            for (int sector = 0; sector < Sectors; sector++)
            {
                change += ChangeOfSector(sector, workspace)[first + t];
            }

            byPeriod[t] = weights.OfWorld[t] * change;
            total += byPeriod[t];
        }

        return total;
    }

    /// <summary>
    /// The cost of one sector in one label, where (z*/z)^η takes the place of the world's (c_0/c_t)^η.
    /// </summary>
    /// <param name="byPeriod">Gets each period's term added.</param>
    private T SumWithEquity<T>(int sector, int label, Discounted<T> weights, Span<T> workspace, Span<T> byPeriod)
        where T : struct, IReal<T>
    {
        int first = Periods - byPeriod.Length;
        int level = equity!.LevelOfSector[sector];
        Span<T> logs = LogsAt(level, workspace);
        Span<T> logOfStandard = _levels[level].OfLabel(logs, label)[first..];
        T logOfReference = _levels[level].OfReference(logs)[first];
        Span<T> change = Change(sector, label, workspace)[first..];

        T sum = 0;
        for (int t = 0; t < change.Length; t++)
        {
            T equityWeight = T.Exp(weights.Aversion!.Value * (logOfReference - logOfStandard[t]));
            T term = weights.OfTimeAlone[t] * equityWeight * change[t];
            byPeriod[t] += term;
            sum += term;
        }

        return sum;
    }

    private Span<T> Unpulsed<T>(int sector, int label, Span<T> workspace) => PathAt(sector * Labels + label, workspace);

    private Span<T> Change<T>(int sector, int label, Span<T> workspace) =>
        PathAt((Sectors + sector) * Labels + label, workspace);

    private Span<T> ChangeOfSector<T>(int sector, Span<T> workspace) =>
        PathAt(2 * Sectors * Labels + sector, workspace);

    private Span<T> PathAt<T>(int index, Span<T> workspace) => workspace.Slice(index * Periods, Periods);

    private Span<T> LogsAt<T>(int level, Span<T> workspace)
    {
        int start = PathCount * Periods;
        for (int earlier = 0; earlier < level; earlier++)
        {
            start += _levels[earlier].Size;
        }

        return workspace.Slice(start, _levels[level].Size);
    }
}
