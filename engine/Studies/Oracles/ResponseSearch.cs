using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Solves the problem on a linear model of the impacts, runs the real ones at that answer, corrects the model, and
/// repeats until a point that really meets the limits is as good as the model allows.
/// </summary>
internal sealed class ResponseSearch(CapSearch search)
{
    private const int MostRounds = 12;

    /// <summary>Enough for two sets of step responses, before differences get their turn.</summary>
    private const int ExtraRoundsForSteps = 8;

    /// <summary>The gap to which a rough model is solved, as a share of the policy's cost.</summary>
    private const double RoughTolerance = 0.01;

    private readonly OracleKeys _keys = search.Cut.Keys;
    private readonly CapSpace _space = search.Space;
    private readonly Master _master = search.Master;
    private readonly ResponseModel _model = new(search.Space, search.Slopes);

    /// <summary>The best point that the real impacts have confirmed so far.</summary>
    public (double[] Point, double Value)? Best { get; private set; }

    /// <summary>Null if the model is no guide.</summary>
    public async Task<AccpmResult?> RunAsync()
    {
        int rounds = Math.Min(MostRounds + (search.Slopes.UsesSteps ? ExtraRoundsForSteps : 0), _keys.MaxQueries);
        double[] point = _space.Start;
        for (int round = 0; round < rounds; round++)
        {
            EconomyReply policy = await search.PolicyAtAsync(point);
            if (policy.Status == SolverStatus.Infeasible)
            {
                return null;
            }

            ImpactQuery run = search.Cut.JudgesOwnPath
                ? search.Impacts.Along(policy.Path)
                : search.Impacts.Through(point);
            IEnumerable<ImpactQuery> alongside = _model.AwaitsSteps ? search.Slopes.FirstStepFrom(run) : [];
            double[] excess = (await search.Impacts.AskAsync(run, alongside)).Excess;
            bool isMet = excess.Max() <= 0;
            if (isMet && (Best is null || policy.Value < Best.Value.Value))
            {
                Best = (point, policy.Value);
            }

            string kind = isMet ? "confirmation" : "response";
            if (round == 0 && IsClosed(_master.Uncapped))
            {
                search.Log.Add(point, policy.Value, excess, kind, Best?.Value, _master.Uncapped, round);
                return Closed(_master.Uncapped, certified: true, "No limit binds.");
            }

            await _model.TakeInAsync(run, excess);
            if (_model.HasHadTimeToSettle && !isMet)
            {
                _master.AllowForNoise();
            }

            AccpmResult guess = await SolveAsync(point);
            search.Log.Add(point, policy.Value, excess, kind, Best?.Value, guess.Bound, round);
            if (!_model.IsRough && IsClosed(guess.Bound))
            {
                const string Reason =
                    "The bound rests on a response model; the real model confirms that the limits are met.";
                return Closed(guess.Bound!.Value, certified: false, Reason);
            }

            if (guess.Outcome == AccpmOutcome.Infeasible && search.Slopes.UsesSteps)
            {
                // Only a real run can say that no policy will do.
                ImpactQuery coolest = search.Impacts.Through(_space.Coolest);
                double[] least = (await search.Impacts.AskAsync(coolest)).Excess;
                if (least.Max() > 0)
                {
                    return Best is null ? guess with { Certified = false } : null;
                }

                await _model.TakeInAsync(coolest, least);
                guess = await SolveAsync(point);
            }

            if (guess is not { Outcome: AccpmOutcome.GapClosed, Point: { } boundary })
            {
                return null;
            }

            point = await JustInsideAsync(boundary);
        }

        return null;
    }

    private bool IsClosed(double? bound) => Best is { } best && best.Value - bound <= _master.ToleranceAt(best.Value);

    private AccpmResult Closed(double bound, bool certified, string reason)
    {
        var (point, value) = Best!.Value;
        return new AccpmResult(AccpmOutcome.GapClosed, point, value, Math.Min(bound, value), certified, reason, [], []);
    }

    /// <summary>To well within the tolerance, which leaves the rest for the step inside the limits.</summary>
    private Task<AccpmResult> SolveAsync(double[] start) =>
        _master.OnModelAsync(start, _model.Current!, _model.IsRough ? RoughTolerance : _master.Tolerance / 20);

    /// <summary>
    /// Steps from the model's boundary toward the coolest point, at the price of half the tolerance, so that a small error
    /// does not break the limits.
    /// </summary>
    private async Task<double[]> JustInsideAsync(double[] boundary)
    {
        const double LargestShare = 0.01;
        EconomyReply reply = await search.PolicyAtAsync(boundary);
        double[] slopes = _space.Chain(reply.Slopes, boundary);
        double fullPrice = slopes.Select((slope, cap) => slope * (_space.Coolest[cap] - boundary[cap])).Sum();
        double share = fullPrice > 0 ? Math.Min(_master.ToleranceAt(reply.Value) / 2 / fullPrice, LargestShare) : 0;
        return [.. boundary.Zip(_space.Coolest, (from, to) => double.Lerp(from, to, share))];
    }
}
