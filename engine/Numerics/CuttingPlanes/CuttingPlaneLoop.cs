namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// The loop of <see cref="Accpm"/> within one box: find the center of what the cuts leave, update the lower bound,
/// query the oracle at the center, and add its cuts. A step that returns a null <see cref="AccpmStop"/> lets the loop
/// go on.
/// </summary>
internal sealed class CuttingPlaneLoop
{
    /// <summary>The most queries that are spent to find a point where a saturated limit has a slope.</summary>
    private const int MaxBisections = 20;

    private readonly IOracle _oracle;
    private readonly Box _wholeBox;
    private readonly AccpmOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly QueryHistory _history;
    private readonly CutSet _cutSet;
    private readonly AccpmReporter _reporter;
    private Box _box;

    /// <summary>Set by the first query, which comes before any search.</summary>
    private QueriedPoint _latest = null!;

    public CuttingPlaneLoop(
        IOracle oracle,
        Box wholeBox,
        AccpmOptions options,
        Action<AccpmQuery>? onQuery,
        CancellationToken cancellation
    )
    {
        _oracle = oracle;
        _wholeBox = wholeBox;
        _box = wholeBox;
        _options = options;
        _cancellation = cancellation;
        _history = new QueryHistory(wholeBox, options);
        _cutSet = new CutSet(_history, wholeBox, options);
        Gap = new OptimalityGap(_history, _cutSet, options);
        _reporter = new AccpmReporter(_history, _cutSet, Gap, options, onQuery);
    }

    public OptimalityGap Gap { get; }

    public int Restarts { get; private set; }

    /// <inheritdoc cref="QueryHistory.Best"/>
    public QueriedPoint? Best => _history.Best;

    /// <inheritdoc cref="QueryHistory.IsConvex"/>
    public bool IsConvex => _history.IsConvex;

    /// <summary>The point toward which the proximal term pulls the center.</summary>
    private double[] Anchor => (Best ?? _latest).Point;

    /// <summary>
    /// Adds the cuts at a point, and asks the oracle for them if the point is new. Returns false if they had been added
    /// already.
    /// </summary>
    public async Task<bool> QueryAsync(double[] point)
    {
        _cancellation.ThrowIfCancellationRequested();
        _reporter.ReportLatestQuery(Restarts);

        QueriedPoint? query = _history.Find(point);
        if (query is null)
        {
            OracleAnswer answer = await _oracle.AskAsync([.. point], _cancellation);
            query = _history.Add(point, answer);
        }

        _latest = query;
        return _cutSet.TryAdd(query);
    }

    /// <summary>
    /// Prepares a search of a box around the best point, with only the cuts that can be trusted there.
    /// </summary>
    public void Restart(Box box)
    {
        _reporter.ReportLatestQuery(Restarts);
        Restarts++;
        _latest = Best!;
        _cutSet.Restart(box);
    }

    /// <summary>Searches a box until there is a reason to stop.</summary>
    public async Task<AccpmStop> SearchAsync(Box box)
    {
        _box = box;
        Gap.SetBound(double.NegativeInfinity);
        if (box.Dimension == 0)
        {
            return SearchSinglePoint();
        }

        var localization = new LocalizationSet(box, Best, _options);
        while (true)
        {
            if (await LeaveSaturatedRegionAsync() is { } failure)
            {
                return failure;
            }

            // The first feasible point gives the set its coordinate for the objective.
            if (Best is not null && !localization.HasCeiling)
            {
                localization = new LocalizationSet(box, Best, _options);
            }

            if (await IterateAsync(localization) is { } stop)
            {
                return stop;
            }
        }
    }

    public AccpmResult Finish(AccpmStop stop)
    {
        _reporter.ReportLatestQuery(Restarts);
        return _reporter.CreateResult(stop, Restarts, searchedWholeBox: _box.Covers(_wholeBox));
    }

    /// <summary>A box without a free variable holds only a point that has been queried.</summary>
    private AccpmStop SearchSinglePoint()
    {
        if (Best is null)
        {
            return AccpmStop.Infeasible;
        }

        Gap.SetBound(Best.Value);
        return AccpmStop.GapClosed;
    }

    private async Task<AccpmStop?> IterateAsync(LocalizationSet localization)
    {
        double[]? center = localization.FindCenter(_cutSet.Cuts, Anchor, Best);
        if (center is null)
        {
            return await RecoverFromFailedCenteringAsync(localization);
        }

        if (Best is not null && Gap.TryCloseAtCenter(localization, center))
        {
            return AccpmStop.GapClosed;
        }

        return await QueryNextAsync(localization, center);
    }

    /// <summary>Centering fails if the set is empty or merely thin. The elastic program tells the two apart.</summary>
    private async Task<AccpmStop?> RecoverFromFailedCenteringAsync(LocalizationSet localization)
    {
        ElasticSolution elastic = localization.SolveElasticProgram(_cutSet.Cuts);
        if (elastic.Interior is not { } interior)
        {
            return await BacktrackAsync(elastic.ConflictingCuts);
        }

        if (Best is not null && Gap.TryCloseByLinearProgram(localization, interior))
        {
            return AccpmStop.GapClosed;
        }

        localization.StartCenteringFrom(interior);
        double[]? next = localization.FindCenter(_cutSet.Cuts, Anchor, Best);

        // While no feasible point is known, any point that the cuts allow is worth a query.
        if (next is null && Best is null)
        {
            next = interior;
        }

        return await QueryNextAsync(localization, next);
    }

    /// <param name="next">Null if no point to query was found.</param>
    private async Task<AccpmStop?> QueryNextAsync(LocalizationSet localization, double[]? next)
    {
        if (!_history.HasQueriesLeft)
        {
            return AccpmStop.QueryLimit;
        }

        bool madeProgress = next is not null && await QueryAsync(next);
        if (madeProgress)
        {
            return null;
        }

        bool isClosed = localization.HasCeiling && Gap.TryCloseAtVertex(localization);
        return isClosed ? AccpmStop.GapClosed : AccpmStop.PrecisionLimit;
    }

    /// <summary>Deals with cuts that leave no room: either nothing is feasible, or some of them are wrong.</summary>
    private async Task<AccpmStop?> BacktrackAsync(List<Cut> conflicting)
    {
        if (Best is null)
        {
            // A wider box may still hold a feasible point, and is searched next.
            if (!_box.Covers(_wholeBox))
            {
                return AccpmStop.Infeasible;
            }

            if (await QueryFallbackAsync() is { } stop)
            {
                return stop;
            }

            bool fallbackIsFeasible = Best is not null;
            if (fallbackIsFeasible)
            {
                return null;
            }

            if (IsConvex)
            {
                return AccpmStop.Infeasible;
            }
        }

        bool repaired = !IsConvex && _cutSet.TryRepair(conflicting, Anchor);
        return repaired ? null : AccpmStop.ConflictingCuts;
    }

    /// <summary>
    /// Returns a reason to stop if the fallback point breaks a limit too, or no query is left for it.
    /// </summary>
    private async Task<AccpmStop?> QueryFallbackAsync()
    {
        if (_options.Fallback is null)
        {
            return null;
        }

        double[] fallback = _wholeBox.Clamp(_options.Fallback);
        if (_history.Find(fallback) is null)
        {
            if (!_history.HasQueriesLeft)
            {
                return AccpmStop.QueryLimit;
            }

            await QueryAsync(fallback);
        }

        OracleAnswer answer = _history.Find(fallback)!.Answer;
        bool breaksLimit = answer.Violations.Any(violation => violation.Limit != Violation.Domain);
        return breaksLimit ? AccpmStop.Infeasible : null;
    }

    /// <summary>
    /// If the latest query broke only limits that are flat there, it gave no cut to move on from. This then bisects
    /// toward a feasible point until a broken limit has a slope.
    /// </summary>
    private async Task<AccpmStop?> LeaveSaturatedRegionAsync()
    {
        if (_history.KindOf(_latest) != CutKind.Saturated)
        {
            return null;
        }

        double[] saturatedEnd = _latest.Point;
        if (Best is null)
        {
            if (await QueryFallbackAsync() is { } stop)
            {
                return stop;
            }
        }

        double[] feasibleEnd = Best?.Point ?? _wholeBox.Clamp(_options.Fallback ?? _wholeBox.Middle);
        return await BisectForSlopeAsync(feasibleEnd, saturatedEnd);
    }

    /// <param name="feasibleEnd">A feasible point or, while none is known, the best guess at one.</param>
    private async Task<AccpmStop?> BisectForSlopeAsync(double[] feasibleEnd, double[] saturatedEnd)
    {
        for (int bisection = 0; bisection < MaxBisections; bisection++)
        {
            if (!_history.HasQueriesLeft)
            {
                return AccpmStop.QueryLimit;
            }

            double[] midpoint = [.. feasibleEnd.Zip(saturatedEnd, (feasible, saturated) => (feasible + saturated) / 2)];
            await QueryAsync(midpoint);
            switch (_history.KindOf(_latest))
            {
                case CutKind.Feasibility:
                    return null;
                case CutKind.Saturated:
                    saturatedEnd = _latest.Point;
                    break;
                default:
                    feasibleEnd = _latest.Point;
                    break;
            }
        }

        return AccpmStop.LimitWithoutSlope;
    }
}
