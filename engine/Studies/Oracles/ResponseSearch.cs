using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>A point at which both real sides were run.</summary>
/// <param name="Objective">The objective of the economy's best policy there.</param>
/// <param name="Query">The path on which the impact side was run.</param>
/// <param name="Excess">By how much that run breaks each limit.</param>
internal sealed record RealRun(double[] Point, double Objective, ImpactQuery Query, double[] Excess)
{
    public bool MeetsLimits => Excess.All(excess => excess <= 0);
}

/// <summary>
/// Solves the problem on a linear model of the impacts, runs the real ones at that answer, corrects the model, and
/// repeats until a point that really meets the limits is as good as the model allows.
/// </summary>
internal sealed class ResponseSearch(CapSearch search)
{
    private const int MaxRounds = 12;

    /// <summary>Enough for two sets of step responses, before differences get their turn.</summary>
    private const int ExtraRoundsForSteps = 8;

    /// <summary>The gap to which a rough model is solved, as a share of the policy's cost.</summary>
    private const double RoughTolerance = 0.01;

    /// <summary>
    /// Any other model is solved to the study's tolerance over this, which leaves the rest for the step inside the
    /// limits.
    /// </summary>
    private const double ToleranceDivisor = 20;

    /// <summary>The longest step inside the limits, as a share of the way to the lowest reachable point.</summary>
    private const double MaxStepInside = 0.01;

    private const string ConfirmedReason =
        "The bound rests on a response model; the real model confirms that the limits are met.";

    private readonly CapSpace _space = search.Space;
    private readonly Master _master = search.Master;
    private readonly ImpactOracle _impacts = search.Impacts;
    private readonly ResponseModel _model = new(search.Space, search.Slopes);

    /// <summary>The best run so far that meets the limits.</summary>
    public RealRun? Best { get; private set; }

    /// <summary>Null if the model is no guide.</summary>
    public async Task<AccpmResult?> RunAsync()
    {
        int extraRounds = search.Slopes.UsesSteps ? ExtraRoundsForSteps : 0;
        int rounds = Math.Min(MaxRounds + extraRounds, search.Split.Keys.MaxQueries);
        double uncappedObjective = search.Uncapped.Value;
        double[] point = _space.Start;
        for (int round = 0; round < rounds; round++)
        {
            RealRun? run = await RunBothSidesAsync(point);
            if (run is null)
            {
                return null;
            }

            KeepIfBest(run);
            if (round == 0 && IsGapClosed(uncappedObjective))
            {
                Log(run, uncappedObjective, round);
                return BestAsResult(uncappedObjective, certified: true, "No limit binds.");
            }

            await CorrectModelAsync(run);
            AccpmResult onModel = await SolveOnModelAsync(point);
            Log(run, onModel.Bound, round);
            if (!_model.IsRough && IsGapClosed(onModel.Bound))
            {
                return BestAsResult(onModel.Bound!.Value, certified: false, ConfirmedReason);
            }

            if (onModel.Outcome == AccpmOutcome.Infeasible && search.Slopes.UsesSteps)
            {
                // Only a real run can say that no policy will do.
                ImpactQuery lowest = _impacts.QueryThroughCaps(_space.LowestReachable);
                ImpactReply onLowest = await _impacts.AskAsync(lowest);
                if (onLowest.Excess.Max() > 0)
                {
                    return Best is null ? onModel with { Certified = false } : null;
                }

                await _model.UpdateAsync(lowest, onLowest.Excess);
                onModel = await SolveOnModelAsync(point);
            }

            if (onModel.Outcome != AccpmOutcome.GapClosed || onModel.Point is null)
            {
                return null;
            }

            point = await StepInsideLimitsAsync(onModel.Point);
        }

        return null;
    }

    /// <summary>Null if the economy cannot meet the caps.</summary>
    private async Task<RealRun?> RunBothSidesAsync(double[] point)
    {
        EconomyReply policy = await search.RealPolicyAtAsync(point);
        if (policy.Status == SolverStatus.Infeasible)
        {
            return null;
        }

        bool checksOwnPath = search.Split.Coupling.ChecksOwnPath;
        ImpactQuery query = checksOwnPath ? _impacts.QueryOnPath(policy.Path) : _impacts.QueryThroughCaps(point);
        IEnumerable<ImpactQuery> alongside = _model.AwaitsSteps ? search.Slopes.FirstStepFrom(query) : [];
        ImpactReply reply = await _impacts.AskAsync(query, alongside);
        return new RealRun(point, policy.Value, query, reply.Excess);
    }

    private void KeepIfBest(RealRun run)
    {
        if (run.MeetsLimits && (Best is null || run.Objective < Best.Objective))
        {
            Best = run;
        }
    }

    private async Task CorrectModelAsync(RealRun run)
    {
        await _model.UpdateAsync(run.Query, run.Excess);
        if (_model.ErrorIsMostlyNoise && !run.MeetsLimits)
        {
            _master.AllowForNoise();
        }
    }

    private void Log(RealRun run, double? bound, int round)
    {
        string kind = run.MeetsLimits ? "confirmation" : "response";
        search.Log.Add(run.Point, run.Objective, run.Excess, kind, Best?.Objective, bound, round);
    }

    private bool IsGapClosed(double? bound) =>
        Best is not null && Best.Objective - bound <= _master.ToleranceAt(Best.Objective);

    private AccpmResult BestAsResult(double bound, bool certified, string reason) =>
        new(
            AccpmOutcome.GapClosed,
            Best!.Point,
            Best.Objective,
            Bound: Math.Min(bound, Best.Objective),
            certified,
            reason,
            Queries: [],
            Repairs: []
        );

    private Task<AccpmResult> SolveOnModelAsync(double[] start)
    {
        double tolerance = _model.IsRough ? RoughTolerance : _master.Tolerance / ToleranceDivisor;
        return _master.SolveOnModelAsync(start, _model.Current!, tolerance);
    }

    /// <summary>
    /// Steps from the model's boundary toward the lowest reachable point, at the price of half the tolerance, so that a
    /// small error does not break the limits.
    /// </summary>
    private async Task<double[]> StepInsideLimitsAsync(double[] boundary)
    {
        double[] lowest = _space.LowestReachable;
        EconomyReply reply = await search.PolicyAtAsync(boundary);
        double[] slopes = _space.SlopesByCoordinates(reply.Slopes, boundary);

        double priceOfWholeWay = slopes.Select((slope, cap) => slope * (lowest[cap] - boundary[cap])).Sum();
        double affordable = _master.ToleranceAt(reply.Value) / 2;
        double share = priceOfWholeWay > 0 ? Math.Min(affordable / priceOfWholeWay, MaxStepInside) : 0;
        return [.. boundary.Zip(lowest, (from, to) => double.Lerp(from, to, share))];
    }
}
