using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Searches the caps by ACCPM. The objective always comes from the real economy, and the limits from either the real
/// impacts or a response model.
/// </summary>
/// <param name="uncappedObjective">The objective without caps, against which the cost of a policy is measured.</param>
internal sealed class Master(
    OracleKeys keys,
    CapSpace space,
    EconomyOracle economy,
    double uncappedObjective,
    CancellationToken cancellation
)
{
    // The relative errors of the slopes that the audit of convexity allows for.
    private const double ExactSlopeError = 1e-4;
    private const double MeasuredSlopeError = 0.1;

    // The gaps that count as closed unless the config states one, as shares of the policy's cost.
    private const double DefaultTolerance = 0.001;
    private const double NoisyTolerance = 0.005;

    private const int MaxQueriesOnModel = 5000;

    private readonly AccpmOptions _options = new()
    {
        AbsoluteTolerance = keys.AbsoluteTolerance,
        ReferenceValue = uncappedObjective,
        MaxQueries = keys.MaxQueries,
        ProximalWeight = keys.ProximalWeight,
        Convex = keys.Convex,
        Fallback = space.LowestReachable,
    };

    /// <summary>The gap that counts as closed, as a share of the policy's cost.</summary>
    public double Tolerance { get; private set; } = keys.Tolerance ?? DefaultTolerance;

    /// <summary>
    /// Widens the default tolerance for impacts that are not smooth on its scale. A stated tolerance stays.
    /// </summary>
    public void AllowForNoise() => Tolerance = keys.Tolerance ?? NoisyTolerance;

    /// <summary>The gap that counts as closed, in the objective's unit.</summary>
    public double ToleranceAt(double bestObjective)
    {
        double cost = Math.Abs(bestObjective - uncappedObjective);
        return Math.Max(keys.AbsoluteTolerance, Tolerance * cost);
    }

    /// <summary>Puts every query to the real impacts.</summary>
    public Task<AccpmResult> SolveOnImpactsAsync(
        double[] start,
        ImpactOracle impacts,
        ImpactSlopes slopes,
        QueryLog log
    )
    {
        double slopeError = slopes.IsExact ? ExactSlopeError : MeasuredSlopeError;
        AccpmOptions options = _options with { RelativeTolerance = Tolerance, GradientError = slopeError };
        return MinimizeAsync(start, options, CheckLimitsAsync, onQuery: log.Add);

        async Task<LimitCheck> CheckLimitsAsync(double[] point)
        {
            ImpactQuery query = impacts.QueryThroughCaps(point);
            ImpactReply reply = await impacts.AskAsync(query);

            // Only a broken limit gives a cut, so a feasible point costs no slopes.
            bool isBroken = reply.Excess.Any(excess => excess > 0);
            List<Violation> violations = isBroken ? Violations(reply.Excess, await slopes.MeasureAsync(query)) : [];
            return new LimitCheck(reply.Excess, violations);
        }
    }

    /// <summary>Puts every query to a response model.</summary>
    /// <param name="tolerance">The gap at which to stop, as a share of the policy's cost.</param>
    public Task<AccpmResult> SolveOnModelAsync(double[] start, LinearResponse model, double tolerance)
    {
        AccpmOptions options = _options with
        {
            Convex = true,
            RelativeTolerance = tolerance,
            AbsoluteTolerance = keys.AbsoluteTolerance / 2,
            MaxQueries = MaxQueriesOnModel,
            GradientError = ExactSlopeError,
        };
        return MinimizeAsync(start, options, CheckLimitsAsync, onQuery: null);

        Task<LimitCheck> CheckLimitsAsync(double[] point)
        {
            double[] excess = model.Predict(point);
            return Task.FromResult(new LimitCheck(excess, Violations(excess, model.Slopes)));
        }
    }

    private static List<Violation> Violations(double[] excess, double[][] slopes)
    {
        List<Violation> violations = [];
        for (int limit = 0; limit < excess.Length; limit++)
        {
            if (excess[limit] > 0)
            {
                violations.Add(new Violation(limit, excess[limit], slopes[limit]));
            }
        }

        return violations;
    }

    private Task<AccpmResult> MinimizeAsync(
        double[] start,
        AccpmOptions options,
        Func<double[], Task<LimitCheck>> checkLimits,
        Action<AccpmQuery>? onQuery
    )
    {
        var oracle = new CombinedOracle(space, economy, checkLimits);
        return Accpm.MinimizeAsync(oracle, space.Lower, space.Upper, start, options, onQuery, cancellation);
    }

    /// <summary>The excess over each limit at a point, and the slopes of the limits that are broken.</summary>
    private sealed record LimitCheck(double[] Excess, List<Violation> Violations);

    /// <summary>
    /// Both sides as the one oracle that ACCPM asks. Caps that the economy cannot meet are not checked further.
    /// </summary>
    private sealed class CombinedOracle(
        CapSpace space,
        EconomyOracle economy,
        Func<double[], Task<LimitCheck>> checkLimits
    ) : IOracle
    {
        public async Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct)
        {
            EconomyReply reply = await economy.AskCappedAsync(space.CapsAt(point));
            double[] slopes = space.SlopesByCoordinates(reply.Slopes, point);
            if (reply.Status == SolverStatus.Infeasible)
            {
                var capsTooLow = new Violation(Violation.Domain, reply.Value, slopes);
                return new OracleAnswer(Limits: [], Objective: null, [capsTooLow]);
            }

            LimitCheck limits = await checkLimits(point);
            var objective = new Linearization(reply.Value, slopes);
            return new OracleAnswer(limits.Excess, objective, limits.Violations) { ObjectiveError = reply.Error };
        }
    }
}
