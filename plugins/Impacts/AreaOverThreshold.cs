namespace CouplingEngine.Plugins.Impacts;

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
        "The warming that the share area_limit reaches. Where it is at most the threshold, the area is at most area_limit."
    );

    public override void Advance(PlainStep step)
    {
        Field warming = step.Field(_warming);
        ReadOnlySpan<double> shares = _weights.Shares(warming.Grid);
        double area = 0,
            smoothArea = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            double excess = warming.Values[cell] - step[_threshold];
            area += excess >= 0 ? shares[cell] : 0;
            smoothArea +=
                shares[cell] * Math.Clamp(0.5 + excess / Math.Max(RangeWithin(warming, cell), step[_smoothing]), 0, 1);
        }

        step[_area] = Math.Round(area, Decimals);
        step[_smoothArea] = Math.Round(smoothArea, Decimals);
        step[_quantile] = Quantile(warming.Values, shares, step[_areaLimit]);
    }

    protected override void Configure(Clock clock) => _weights.Check();

    /// <summary>How much the field changes across a cell, judged from its neighbors.</summary>
    private static double RangeWithin(Field field, int cell)
    {
        Grid grid = field.Grid;
        var (row, column) = Math.DivRem(cell, grid.Columns);
        double At(int r, int c) => field.Values[r * grid.Columns + (c + grid.Columns) % grid.Columns];

        int south = Math.Max(row - 1, 0),
            north = Math.Min(row + 1, grid.Rows - 1);
        double zonal = (At(row, column + 1) - At(row, column - 1)) / 2;
        double meridional = (At(north, column) - At(south, column)) / Math.Max(north - south, 1);
        return Math.Sqrt(zonal * zonal + meridional * meridional);
    }

    /// <summary>
    /// Lines the cells up from the warmest, and averages the warming over the last cell's worth of area that fits within
    /// the limit. That is continuous in the field and the limit, and lies above the first cell that does not fit.
    /// </summary>
    private static double Quantile(ReadOnlySpan<double> warming, ReadOnlySpan<double> shares, double limit)
    {
        double[] values = warming.ToArray(),
            weights = shares.ToArray();
        Array.Sort(values, weights);
        double from = Math.Max(limit - 1.0 / weights.Count(weight => weight > 0), 0),
            covered = 0,
            sum = 0;
        for (int rank = values.Length - 1; rank >= 0; rank--)
        {
            sum += values[rank] * Math.Max(Math.Min(covered + weights[rank], limit) - Math.Max(covered, from), 0);
            covered += weights[rank];
            if (Math.Round(covered, Decimals) > limit)
            {
                // A cell right at the threshold counts, so even in a tie the quantile has to exceed this one.
                double justAbove = Math.BitIncrement(values[rank]);
                return limit > from ? Math.Max(sum / (limit - from), justAbove) : justAbove;
            }
        }

        // Every cell fits, so no warming breaks the limit: stay below any threshold.
        return 0;
    }
}
