namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// The analytic center cutting plane method (Goffin, Haurie and Vial 1992), with the proximal term of Babonneau et al. (2007)
/// and safeguards for functions that are not convex. docs/solvers.md describes it.
/// </summary>
internal static class Accpm
{
    /// <summary>Minimizes the oracle's objective within its limits and a finite box. The same answers always lead to the same queries.</summary>
    /// <param name="start">The first query; it is moved into the box if it lies outside.</param>
    /// <param name="onQuery">Hears of each call of the oracle. No point is asked twice.</param>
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
        if (
            lower.Length != start.Length
            || upper.Length != start.Length
            || (options.Fallback ?? start).Length != start.Length
        )
        {
            throw new ArgumentException(
                $"The bounds and the fallback point need {start.Length} numbers each, as the start has."
            );
        }

        for (int i = 0; i < start.Length; i++)
        {
            if (!double.IsFinite(upper[i] - lower[i]) || lower[i] > upper[i] || !double.IsFinite(start[i]))
            {
                throw new ArgumentException(
                    $"Variable {i} needs a finite start and finite, ordered bounds, not {start[i]} in [{lower[i]}, {upper[i]}]."
                );
            }
        }

        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxQueries);
        ArgumentOutOfRangeException.ThrowIfNegative(options.ProximalWeight);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.EpigraphWeight ?? 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.TrustRadius ?? 1);

        var whole = new Box(lower, upper);
        return MinimizeAsync(
            new CuttingPlaneLoop(oracle, whole, options, onQuery, cancellation),
            whole,
            whole.Clamp(start),
            options
        );
    }

    /// <summary>Searches one box after another: wider ones until the limits can be met or a proof is complete, smaller ones to confirm.</summary>
    private static async Task<AccpmResult> MinimizeAsync(
        CuttingPlaneLoop search,
        Box whole,
        double[] start,
        AccpmOptions options
    )
    {
        const double Zoom = 4,
            SmallestRadius = 1e-7;
        const int MaxIdleRounds = 3;

        double radius = Math.Min(options.TrustRadius ?? 1, 1);
        Box box = whole.About(start, radius);
        await search.AskAsync(start);
        for (int idleRounds = 0; ; )
        {
            double before = search.Best?.Value ?? double.PositiveInfinity;
            AccpmStop stop = await search.RunAsync(box);
            if (stop == AccpmStop.QueryLimit || whole.Dimension == 0)
            {
                return search.Result(stop);
            }

            if (search.Best is not { } best || search.IsConvex)
            {
                if (box.Covers(whole))
                {
                    return search.Result(stop);
                }

                radius *= Zoom;
                box = whole.About(search.Best?.Point ?? start, radius);
                continue;
            }

            bool improved = before - best.Value > search.Tolerance;
            bool confined = box.Confines(best.Point, whole);
            idleRounds = improved || search.Round == 0 ? 0 : idleRounds + 1;
            if (idleRounds > 0 && search.IsSettled)
            {
                return search.Result(AccpmStop.GapClosed);
            }

            if (idleRounds == MaxIdleRounds || radius < SmallestRadius)
            {
                return search.Result(stop == AccpmStop.GapClosed ? AccpmStop.Unconfirmed : stop);
            }

            radius = improved && confined ? Math.Min(2 * radius, 1 / Zoom) : radius / Zoom;
            box = whole.About(best.Point, radius);
            search.Restart(box);
        }
    }
}
