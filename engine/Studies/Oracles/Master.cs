using CouplingEngine.Numerics.CuttingPlanes;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The search for the best caps: ACCPM on the two oracles, or on the economy and a response model of the impacts.</summary>
/// <param name="uncapped">The objective without caps, against which the cost of a policy is measured.</param>
internal sealed class Master(OracleKeys keys, CapSpace space, EconomyOracle economy, ImpactOracle impacts, QueryLog log, double uncapped, CancellationToken cancellation)
{
    private const int MostRefits = 12;

    private readonly AccpmOptions _options = new()
    {
        AbsoluteTolerance = keys.AbsoluteTolerance,
        RelativeTolerance = keys.Tolerance,
        ReferenceValue = uncapped,
        MaxQueries = keys.MaxQueries,
        ProximalWeight = keys.ProximalWeight,
        Convex = keys.Convex,
        Fallback = space.Coolest,
        GradientError = impacts.HasGradients ? 1e-4 : 0.1,
    };

    /// <summary>The best point that the real impacts have confirmed so far.</summary>
    private (double[] Point, double Value)? _best;

    public async Task<AccpmResult> SearchAsync() => (keys.WarmStart ?? !impacts.HasGradients ? await OnResponseModelAsync() : null) ?? await OnOraclesAsync();

    private static Violation[] Broken(double[] excess, double[][] slopes) =>
        [.. Enumerable.Range(0, excess.Length).Where(limit => excess[limit] > 0).Select(limit => new Violation(limit, excess[limit], slopes[limit]))];

    private Task<AccpmResult> OnOraclesAsync() => MinimizeAsync(_best?.Point ?? space.Start, _options, async point =>
    {
        double[] excess = await impacts.ExcessAsync(point);
        // Only a broken limit gives a cut, so a feasible point costs no gradient.
        return (excess, excess.Max() > 0 ? Broken(excess, await impacts.SlopesAsync(point)) : []);
    },
    query => log.Add(query.Point, query.Objective, query.Limits, Binder.KeyOf(query.Kind.ToString()), query.Best, query.Bound, query.Round));

    /// <summary>
    /// Solves the problem on a linear model of the impacts, runs the real ones at that answer, corrects the model, and
    /// repeats until a point that really meets the limits is as good as the model allows. Null if the model is no guide.
    /// </summary>
    private async Task<AccpmResult?> OnResponseModelAsync()
    {
        ResponseModel? model = null;
        double? bound = null;
        double[] point = space.Start;
        for (int round = 0; round < Math.Min(MostRefits, keys.MaxQueries); round++)
        {
            OracleAnswer answer = await economy.AnswerAsync(space, point, async () => (await impacts.ExcessAsync(point), []));
            if (answer.Objective is not { Value: var value })
            {
                return null;
            }

            double[] excess = [.. answer.Limits];
            bool isMet = excess.Max() <= 0;
            _best = isMet && !(_best?.Value <= value) ? (point, value) : _best;
            bound ??= uncapped;
            if (model is null ? !IsClosed(_best?.Value, bound) : !model.Correct(point, excess))
            {
                model = new ResponseModel(space, point, excess, await impacts.SlopesAsync(point));
            }

            AccpmResult? guess = model is null ? null : await SolveAsync(model, point);
            bound = guess is null ? bound : guess.Bound;
            log.Add(point, value, excess, isMet ? "confirmation" : "response", _best?.Value, bound, round);
            if (IsClosed(_best?.Value, bound))
            {
                return new AccpmResult(AccpmOutcome.GapClosed, _best!.Value.Point, _best.Value.Value, Math.Min(bound!.Value, _best.Value.Value), Certified: model is null,
                    model is null ? "No limit binds." : "The bound rests on a response model; the real model confirms that the limits are met.", [], []);
            }

            if (guess is not { Outcome: AccpmOutcome.GapClosed, Point: { } boundary })
            {
                return null;
            }

            point = await JustInsideAsync(boundary);
        }

        return null;
    }

    private double ToleranceAt(double value) => Math.Max(keys.AbsoluteTolerance, keys.Tolerance * Math.Abs(value - uncapped));

    private bool IsClosed(double? best, double? bound) => best is { } value && value - bound <= ToleranceAt(value);

    private Task<AccpmResult> SolveAsync(ResponseModel model, double[] start)
    {
        // Well within the tolerance, which leaves the rest for the step inside the limits.
        var options = _options with { Convex = true, RelativeTolerance = keys.Tolerance / 20, AbsoluteTolerance = keys.AbsoluteTolerance / 2, MaxQueries = 5000, GradientError = 1e-4 };
        return MinimizeAsync(start, options, point => Task.FromResult((model.At(point), Broken(model.At(point), model.Slopes))), null);
    }

    /// <summary>Steps from the model's boundary toward the coolest point, at the price of half the tolerance, so that a small error does not break the limits.</summary>
    private async Task<double[]> JustInsideAsync(double[] boundary)
    {
        EconomyReply reply = await economy.AskAsync(EconomyQuestion.Capped, space.CapsAt(boundary));
        double[] slopes = space.Chain(reply.Slopes, boundary);
        double fullPrice = Enumerable.Range(0, boundary.Length).Sum(cap => slopes[cap] * (space.Coolest[cap] - boundary[cap]));
        double share = fullPrice > 0 ? Math.Min(ToleranceAt(reply.Value) / 2 / fullPrice, 0.01) : 0;
        return [.. boundary.Zip(space.Coolest, (from, to) => double.Lerp(from, to, share))];
    }

    private Task<AccpmResult> MinimizeAsync(double[] start, AccpmOptions options, Func<double[], Task<(double[], Violation[])>> limits, Action<AccpmQuery>? onQuery) =>
        Accpm.MinimizeAsync(new Oracle(point => economy.AnswerAsync(space, point, () => limits(point))), space.Lower, space.Upper, start, options, onQuery, cancellation);

    private sealed class Oracle(Func<double[], Task<OracleAnswer>> ask) : IOracle
    {
        public Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct) => ask(point);
    }
}
