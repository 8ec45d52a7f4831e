namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// The analytic center cutting plane method (Goffin, Haurie and Vial 1992), with the proximal term of Babonneau et al.
/// (2007) and safeguards for functions that are not convex. docs/solvers.md describes it. This class chooses the boxes
/// to search, and <see cref="CuttingPlaneLoop"/> searches each.
/// </summary>
internal static class Accpm
{
    /// <summary>The radius, as a share of each range, of a box that covers the whole from any point in it.</summary>
    private const double FullRadius = 1;

    /// <summary>The factor by which a box is widened to find room, or narrowed to confirm the best point.</summary>
    private const double ZoomFactor = 4;

    /// <summary>
    /// The factor by which a box grows when the best point has improved and run into one of its sides.
    /// </summary>
    private const double GrowthFactor = 2;

    /// <summary>The largest radius to which such a box grows.</summary>
    private const double MaxGrownRadius = FullRadius / ZoomFactor;

    /// <summary>The search gives up after a box whose radius is below this.</summary>
    private const double MinRadius = 1e-7;

    /// <summary>The search gives up after this many restarts in a row that do not improve the best point.</summary>
    private const int MaxIdleRestarts = 3;

    /// <summary>
    /// Minimizes the oracle's objective within its limits and a finite box. The same answers always lead to the same
    /// queries.
    /// </summary>
    /// <param name="start">The first query; it is moved into the box if it lies outside.</param>
    /// <param name="onQuery">Called once for each call of the oracle. No point is asked twice.</param>
    public static Task<AccpmResult> MinimizeAsync(
        IOracle oracle,
        double[] lower,
        double[] upper,
        double[] start,
        AccpmOptions options,
        Action<AccpmQuery>? onQuery = null,
        CancellationToken cancellation = default
    )
    {
        CheckLengths(lower, upper, start, options.Fallback);
        CheckRanges(lower, upper, start);
        CheckOptions(options);

        var wholeBox = new Box(lower, upper);
        var loop = new CuttingPlaneLoop(oracle, wholeBox, options, onQuery, cancellation);
        double firstRadius = Math.Min(options.TrustRadius ?? FullRadius, FullRadius);
        return SearchBoxesAsync(loop, wholeBox, wholeBox.Clamp(start), firstRadius);
    }

    private static void CheckLengths(double[] lower, double[] upper, double[] start, double[]? fallback)
    {
        bool boundsFit = lower.Length == start.Length && upper.Length == start.Length;
        bool fallbackFits = fallback is null || fallback.Length == start.Length;
        if (!boundsFit || !fallbackFits)
        {
            throw new ArgumentException(
                $"The bounds and the fallback point need {start.Length} numbers each, as the start has."
            );
        }
    }

    private static void CheckRanges(double[] lower, double[] upper, double[] start)
    {
        for (int i = 0; i < start.Length; i++)
        {
            if (!double.IsFinite(upper[i] - lower[i]) || lower[i] > upper[i] || !double.IsFinite(start[i]))
            {
                throw new ArgumentException(
                    $"Variable {i} needs a finite start and finite, ordered bounds, "
                        + $"not {start[i]} in [{lower[i]}, {upper[i]}]."
                );
            }
        }
    }

    private static void CheckOptions(AccpmOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxQueries);
        ArgumentOutOfRangeException.ThrowIfNegative(options.ProximalWeight);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.EpigraphWeight ?? 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.TrustRadius ?? 1);
    }

    /// <summary>
    /// Searches one box after another: wider ones until the limits can be met or a proof is complete, and narrower ones
    /// to confirm the best point of a problem that may not be convex.
    /// </summary>
    private static async Task<AccpmResult> SearchBoxesAsync(
        CuttingPlaneLoop loop,
        Box wholeBox,
        double[] start,
        double radius
    )
    {
        Box box = wholeBox.Around(start, radius);
        await loop.QueryAsync(start);

        int idleRestarts = 0;
        while (true)
        {
            double bestBefore = loop.Best?.Value ?? double.PositiveInfinity;
            AccpmStop stop = await loop.SearchAsync(box);
            if (stop == AccpmStop.QueryLimit || wholeBox.Dimension == 0)
            {
                return loop.Finish(stop);
            }

            // Infeasibility, and the bound of a convex problem, are proved only by a search of the whole box.
            QueriedPoint? best = loop.Best;
            if (best is null || loop.IsConvex)
            {
                if (box.Covers(wholeBox))
                {
                    return loop.Finish(stop);
                }

                radius *= ZoomFactor;
                box = wholeBox.Around(best?.Point ?? start, radius);
                continue;
            }

            bool improved = bestBefore - best.Value > loop.Gap.Tolerance;
            bool wasIdleRestart = loop.Restarts > 0 && !improved;
            if (wasIdleRestart && loop.Gap.IsClosed)
            {
                return loop.Finish(AccpmStop.GapClosed);
            }

            idleRestarts = wasIdleRestart ? idleRestarts + 1 : 0;
            if (idleRestarts == MaxIdleRestarts || radius < MinRadius)
            {
                return loop.Finish(stop == AccpmStop.GapClosed ? AccpmStop.Unconfirmed : stop);
            }

            bool needsMoreRoom = improved && box.IsNearInnerFace(best.Point, wholeBox);
            radius = needsMoreRoom ? Math.Min(GrowthFactor * radius, MaxGrownRadius) : radius / ZoomFactor;
            box = wholeBox.Around(best.Point, radius);
            loop.Restart(box);
        }
    }
}
