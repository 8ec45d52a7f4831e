namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The loop of the cutting plane method within a box: center, bound, query, cut.</summary>
internal sealed class CuttingPlaneLoop
{
    private readonly IOracle _oracle;
    private readonly Box _whole;
    private readonly AccpmOptions _options;
    private readonly Action<AccpmQuery>? _onQuery;
    private readonly CancellationToken _cancellation;
    private readonly QueryHistory _history;
    private readonly CutSet _bundle;
    private readonly List<AccpmQuery> _queries = [];
    private QueriedPoint _latest = null!;
    private Box _box;

    // The bound that the cuts in force give, and that which is left once each is lowered by its error at the best point.
    private double _bound = double.NegativeInfinity,
        _cautiousBound = double.NegativeInfinity;

    public CuttingPlaneLoop(
        IOracle oracle,
        Box whole,
        AccpmOptions options,
        Action<AccpmQuery>? onQuery,
        CancellationToken cancellation
    )
    {
        (_oracle, _whole, _box, _options, _onQuery, _cancellation) = (
            oracle,
            whole,
            whole,
            options,
            onQuery,
            cancellation
        );
        _history = new QueryHistory(whole, options);
        _bundle = new CutSet(_history, whole, options);
    }

    public QueriedPoint? Best => _history.Best;

    public int Round { get; private set; }

    public bool IsConvex => _options.Convex && _history.NotConvex.Count == 0;

    /// <summary>The gap that counts as closed. Both the best value and the cuts carry the oracle's error.</summary>
    public double Tolerance =>
        Math.Max(
            Math.Max(
                _options.AbsoluteTolerance,
                _options.RelativeTolerance * Math.Abs(Best!.Value - _options.ReferenceValue)
            ),
            2 * Best.Answer.ObjectiveError
        );

    /// <summary>Whether the gap is closed even after allowing for the errors that the audit found.</summary>
    public bool IsSettled => Best!.Value - _cautiousBound <= Tolerance;

    private bool CanAsk => _history.Samples.Count < _options.MaxQueries;

    private bool AreCutsSound => _history.NotConvex.Count == 0 && _bundle.Repairs.Count == 0;

    private double[] Anchor => (Best ?? _latest).Point;

    /// <summary>Learns about a point, from the oracle if it is new. Returns false if that adds nothing to the cuts in force.</summary>
    public async Task<bool> AskAsync(double[] point)
    {
        _cancellation.ThrowIfCancellationRequested();
        Report();
        _latest = _history.Find(point) ?? _history.Add(point, await _oracle.AskAsync([.. point], _cancellation));
        return _bundle.Add(_latest);
    }

    public void Restart(Box box)
    {
        Report();
        Round++;
        _latest = Best!;
        _bundle.Restart(box);
    }

    public async Task<AccpmStop> RunAsync(Box box)
    {
        (_box, _bound, _cautiousBound) = (box, double.NegativeInfinity, double.NegativeInfinity);
        if (box.Dimension == 0)
        {
            _bound = _cautiousBound = Best?.Value ?? _bound;
            return Best is null ? AccpmStop.Infeasible : AccpmStop.GapClosed;
        }

        var set = new LocalizationSet(box, Best, _options);
        while (true)
        {
            if (_history.KindOf(_latest) == CutKind.Saturated && await FindSlopeAsync() is { } failure)
            {
                return failure;
            }

            if (Best is not null && !set.HasCeiling)
            {
                set = new LocalizationSet(box, Best, _options);
            }

            double[]? center = set.Center(_bundle.Cuts, Anchor, Best);
            if (center is null)
            {
                (double[]? interior, List<Cut> conflict) = set.Relax(_bundle.Cuts);
                if (interior is null)
                {
                    if (await BacktrackAsync(conflict) is { } end)
                    {
                        return end;
                    }

                    continue;
                }

                if (Best is not null && LinearProgramClosesGap(set, interior))
                {
                    return AccpmStop.GapClosed;
                }

                set.StartFrom(interior);
                center = set.Center(_bundle.Cuts, Anchor, Best) ?? (Best is null ? interior : null);
            }
            else if (Best is not null && ClosesGapAt(set, center))
            {
                return AccpmStop.GapClosed;
            }

            if (!CanAsk)
            {
                return AccpmStop.QueryLimit;
            }

            if (center is null || !await AskAsync(center))
            {
                return set.HasCeiling && VertexClosesGap(set) ? AccpmStop.GapClosed : AccpmStop.PrecisionLimit;
            }
        }
    }

    public AccpmResult Result(AccpmStop stop)
    {
        Report();
        bool certified = IsConvex && stop is AccpmStop.GapClosed or AccpmStop.Infeasible;
        double? bound =
            double.IsFinite(_cautiousBound) && (!IsConvex || _box.Covers(_whole))
                ? Math.Min(_cautiousBound, Best!.Value - (IsConvex ? 0 : Tolerance))
                : null;
        AccpmOutcome outcome = stop switch
        {
            AccpmStop.GapClosed => AccpmOutcome.GapClosed,
            AccpmStop.Infeasible => AccpmOutcome.Infeasible,
            AccpmStop.QueryLimit => AccpmOutcome.BudgetSpent,
            _ => AccpmOutcome.Stalled,
        };
        return new AccpmResult(
            outcome,
            Best?.Point,
            Best?.Value,
            bound,
            certified,
            Reason(stop),
            _queries,
            _bundle.Repairs
        )
        {
            Stop = stop,
        };
    }

    /// <summary>The center's duals bound the objective for free. The linear program does better, and is solved when that might save a query.</summary>
    private bool ClosesGapAt(LocalizationSet set, double[] center)
    {
        const double Promising = 4;
        if (ClosesGap(set, set.CenterWeights(_bundle.Cuts)))
        {
            return true;
        }

        // A query that adds no cut shows that the cuts describe the function there already.
        bool isPromising = Best!.Value - _bound <= Promising * Tolerance || _bundle.LastAddedNoCut;
        return (isPromising || !CanAsk) && LinearProgramClosesGap(set, center);
    }

    private bool LinearProgramClosesGap(LocalizationSet set, double[] interior) =>
        ClosesGap(set, set.TightestWeights(_bundle.Cuts, interior, Tolerance / 100)) || VertexClosesGap(set);

    /// <summary>Only while all cuts can be trusted, since a vertex would lean on the very cut that is most wrong.</summary>
    private bool VertexClosesGap(LocalizationSet set) =>
        Best is not null && AreCutsSound && ClosesGap(set, set.VertexWeights(_bundle.Cuts, Tolerance / 100));

    private bool ClosesGap(LocalizationSet set, double[] weights)
    {
        double bound = set.Bound(_bundle.Cuts, weights, cut => cut.Shift);
        if (AreCutsSound)
        {
            _bound = _cautiousBound = Math.Max(_bound, bound);
            return IsSettled;
        }

        _bound = bound;
        _cautiousBound = set.Bound(_bundle.Cuts, weights, cut => Math.Max(cut.Shift, cut.Overshoot(Best!, _options)));

        // Closing the gap much further than the cuts are right would waste queries; a smaller box will do better.
        return IsSettled || Best!.Value - _bound <= (_bound - _cautiousBound) / 2;
    }

    /// <summary>The cuts leave no room. Returns the reason if the search of this box ends here.</summary>
    private async Task<AccpmStop?> BacktrackAsync(List<Cut> conflict)
    {
        if (Best is null)
        {
            if (!_box.Covers(_whole))
            {
                return AccpmStop.Infeasible;
            }

            if (await TryFallbackAsync() is { } stop)
            {
                return stop;
            }

            if (Best is not null)
            {
                return null;
            }

            if (IsConvex)
            {
                return AccpmStop.Infeasible;
            }
        }

        return !IsConvex && _bundle.Resolve(conflict, Anchor) ? null : AccpmStop.ConflictingCuts;
    }

    /// <summary>Returns a reason to stop if the fallback point breaks a limit too, or cannot be afforded.</summary>
    private async Task<AccpmStop?> TryFallbackAsync()
    {
        if (_options.Fallback is null)
        {
            return null;
        }

        double[] fallback = _whole.Clamp(_options.Fallback);
        if (_history.Find(fallback) is null)
        {
            if (!CanAsk)
            {
                return AccpmStop.QueryLimit;
            }

            await AskAsync(fallback);
        }

        return _history.Find(fallback)!.Answer.Violations.Any(violation => violation.Limit != Violation.Domain)
            ? AccpmStop.Infeasible
            : null;
    }

    /// <summary>Bisects from a point where the broken limits are flat toward a feasible one, until a limit has a slope to cut on.</summary>
    private async Task<AccpmStop?> FindSlopeAsync()
    {
        const int MaxBisections = 20;
        double[] saturated = _latest.Point;
        if (Best is null && await TryFallbackAsync() is { } stop)
        {
            return stop;
        }

        double[] cool = Best?.Point ?? _whole.Clamp(_options.Fallback ?? _whole.Middle);
        for (int step = 0; step < MaxBisections; step++)
        {
            if (!CanAsk)
            {
                return AccpmStop.QueryLimit;
            }

            await AskAsync([.. cool.Zip(saturated, (a, b) => (a + b) / 2)]);
            switch (_history.KindOf(_latest))
            {
                case CutKind.Feasibility:
                    return null;
                case CutKind.Saturated:
                    saturated = _latest.Point;
                    break;
                default:
                    cool = _latest.Point;
                    break;
            }
        }

        return AccpmStop.LimitWithoutSlope;
    }

    /// <summary>Tells of the last query. This waits until its cuts have been used, so that the bound includes them.</summary>
    private void Report()
    {
        if (_queries.Count < _history.Samples.Count)
        {
            QueriedPoint sample = _history.Samples[^1];
            double? bound = double.IsFinite(_cautiousBound) ? Math.Min(_cautiousBound, Best!.Value) : null;
            _queries.Add(
                new AccpmQuery(
                    _queries.Count + 1,
                    sample.Point,
                    sample.Answer.Objective?.Value,
                    sample.Answer.Limits,
                    _history.KindOf(sample),
                    Best?.Value,
                    bound,
                    Round
                )
            );
            _onQuery?.Invoke(_queries[^1]);
        }
    }

    private string Reason(AccpmStop stop)
    {
        string convexity =
            _history.NotConvex.Count > 0
                ? $"The audit showed that {(_history.NotConvex.Contains(Cut.Objective) ? "the objective" : "a limit")} is not convex"
            : IsConvex ? "The problem is declared convex and the audit agrees"
            : "The problem is not declared convex";
        string ending = stop switch
        {
            AccpmStop.GapClosed when IsConvex => "the bound is a proof",
            AccpmStop.GapClosed => $"the optimum is local, confirmed by {Round} restart(s)",
            AccpmStop.Infeasible => "no point meets the limits",
            AccpmStop.QueryLimit => $"all {_options.MaxQueries} queries were spent before the result was confirmed",
            _ when Best is null => "no feasible point was found",
            _ => "further cuts did not close the gap",
        };
        return $"{convexity}; {ending}.";
    }
}
