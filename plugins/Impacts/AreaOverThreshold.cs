namespace CouplingEngine.Plugins.Impacts;

/// <summary>
/// The measure of impact of Drouet et al. (2004). Counted in whole cells it is a staircase, so the module also gives
/// two continuous measures that a study can differentiate.
/// </summary>
[Module(
    "impact.area_over_threshold",
    "The share of the globe, or of a weighted map, that warms by a threshold or more (Drouet et al. 2004)."
)]
internal sealed class AreaOverThreshold : PlainModule
{
    /// <summary>Shares are rounded to so many decimals, so that exactly half the cells make exactly one half.</summary>
    private const int Decimals = 12;

    private readonly Parameter _threshold = new("threshold", "K", "The warming at which a cell counts.")
    {
        Default = 2.5,
        Min = 0.01,
    };

    private readonly Parameter _areaLimit = new("area_limit", "1", "The share to which warming_quantile refers.")
    {
        Default = 0.5,
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _smoothing = new(
        "smoothing",
        "K",
        "The least range of warming within a cell, for the smooth area."
    )
    {
        Default = 0.01,
        Min = 1e-6,
    };

    private readonly AreaWeights _weights = new();

    private readonly Input _warming = new(SharedQuantities.Warming, "K", QuantityKind.Field, "Warming in each cell.")
    {
        Reach = Reach.Current,
    };

    private readonly Output _area = new(
        SharedQuantities.AreaOverThreshold,
        "1",
        QuantityKind.Stock,
        "The share that warms by the threshold or more, in whole cells."
    );

    private readonly Output _smoothArea = new(
        "area_over_threshold_smooth",
        "1",
        QuantityKind.Stock,
        "The same with parts of cells, which makes it continuous."
    );

    private readonly Output _quantile = new(
        SharedQuantities.WarmingQuantile,
        "K",
        QuantityKind.Stock,
        "The warming that the share area_limit reaches. Where it is at most the threshold, "
            + "the area is at most area_limit."
    );

    public override void Advance(PlainStep step)
    {
        Field warming = step.Field(_warming);
        ReadOnlySpan<double> shares = _weights.Shares(warming.Grid);
        double area = 0;
        double smoothArea = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            double excess = warming.Values[cell] - step[_threshold];
            if (excess >= 0)
            {
                area += shares[cell];
            }

            // Within a cell, warming is taken to be spread evenly over a range around the cell's value.
            double range = Math.Max(RangeWithinCell(warming, cell), step[_smoothing]);
            double partOverThreshold = Math.Clamp(0.5 + excess / range, 0, 1);
            smoothArea += shares[cell] * partOverThreshold;
        }

        step[_area] = Math.Round(area, Decimals);
        step[_smoothArea] = Math.Round(smoothArea, Decimals);
        step[_quantile] = Quantile(warming.Values, shares, step[_areaLimit]);
    }

    protected override void Configure(Clock clock) => _weights.Validate();

    /// <summary>How much the field changes across a cell, judged from its neighbors.</summary>
    private static double RangeWithinCell(Field field, int cell)
    {
        Grid grid = field.Grid;
        var (row, column) = Math.DivRem(cell, grid.Columns);

        // Columns wrap around the globe, and rows end at the poles.
        int west = (column - 1 + grid.Columns) % grid.Columns;
        int east = (column + 1) % grid.Columns;
        int south = Math.Max(row - 1, 0);
        int north = Math.Min(row + 1, grid.Rows - 1);
        int rowsApart = Math.Max(north - south, 1);

        double zonal = (ValueAt(field, row, east) - ValueAt(field, row, west)) / 2;
        double meridional = (ValueAt(field, north, column) - ValueAt(field, south, column)) / rowsApart;
        return Math.Sqrt(zonal * zonal + meridional * meridional);
    }

    private static double ValueAt(Field field, int row, int column) => field.Values[row * field.Grid.Columns + column];

    /// <summary>The warming that the share <paramref name="areaLimit"/> of the area reaches.</summary>
    /// <remarks>
    /// The cells are lined up from the warmest, and warming is averaged over a window: the last cell's worth of area
    /// that fits within the limit. That is continuous in the field and the limit, and lies above the first cell that
    /// does not fit.
    /// </remarks>
    private static double Quantile(ReadOnlySpan<double> warming, ReadOnlySpan<double> shares, double areaLimit)
    {
        double[] sortedWarming = warming.ToArray();
        double[] sortedShares = shares.ToArray();
        Array.Sort(sortedWarming, sortedShares);

        double meanCellShare = 1.0 / sortedShares.Count(share => share > 0);
        double windowStart = Math.Max(areaLimit - meanCellShare, 0);

        double coveredArea = 0;
        double integralOverWindow = 0;
        for (int rank = sortedWarming.Length - 1; rank >= 0; rank--)
        {
            double cellStart = coveredArea;
            coveredArea += sortedShares[rank];
            double areaInWindow = Region.Overlap(cellStart, coveredArea, windowStart, areaLimit);
            integralOverWindow += sortedWarming[rank] * areaInWindow;

            if (Math.Round(coveredArea, Decimals) > areaLimit)
            {
                // A cell right at the threshold counts, so even in a tie the quantile has to exceed this one.
                double justAboveCell = Math.BitIncrement(sortedWarming[rank]);
                if (areaLimit <= windowStart)
                {
                    return justAboveCell;
                }

                double meanOverWindow = integralOverWindow / (areaLimit - windowStart);
                return Math.Max(meanOverWindow, justAboveCell);
            }
        }

        // Every cell fits, so no warming breaks the limit: stay below any threshold.
        return 0;
    }
}
