using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Oracles;

/// <summary>ACCPM over the caps, on the real economy and any account of the limits.</summary>
/// <param name="uncapped">The objective without caps, against which the cost of a policy is measured.</param>
internal sealed class Master(
    OracleKeys keys,
    CapSpace space,
    EconomyOracle economy,
    double uncapped,
    CancellationToken cancellation
)
{
    /// <summary>The relative error of the slopes that the audit of convexity allows for.</summary>
    private const double ExactSlopeError = 1e-4,
        MeasuredSlopeError = 0.1;

    private const double DefaultTolerance = 0.001,
        NoisyTolerance = 0.005;

    private const int MostModelQueries = 5000;

    private readonly AccpmOptions _options = new()
    {
        AbsoluteTolerance = keys.AbsoluteTolerance,
        ReferenceValue = uncapped,
        MaxQueries = keys.MaxQueries,
        ProximalWeight = keys.ProximalWeight,
        Convex = keys.Convex,
        Fallback = space.Coolest,
    };

    public double Uncapped => uncapped;

    /// <summary>The gap that counts as closed, as a share of the policy's cost.</summary>
    public double Tolerance { get; private set; } = keys.Tolerance ?? DefaultTolerance;

    /// <summary>Widens the default tolerance for impacts that are not smooth on its scale. A stated tolerance stays.</summary>
    public void AllowForNoise() => Tolerance = keys.Tolerance ?? NoisyTolerance;

    /// <summary>The gap that counts as closed where the best objective is <paramref name="value"/>.</summary>
    public double ToleranceAt(double value) => Math.Max(keys.AbsoluteTolerance, Tolerance * Math.Abs(value - uncapped));

    /// <summary>Puts every query to the real impacts.</summary>
    public Task<AccpmResult> OnImpactsAsync(double[] start, ImpactOracle impacts, ImpactSlopes slopes, QueryLog log)
    {
        double slopeError = slopes.IsExact ? ExactSlopeError : MeasuredSlopeError;
        AccpmOptions options = _options with { RelativeTolerance = Tolerance, GradientError = slopeError };
        return MinimizeAsync(start, options, LimitsAsync, Log);

        async Task<(double[], Violation[])> LimitsAsync(double[] point)
        {
            ImpactQuery query = impacts.Through(point);
            double[] excess = (await impacts.AskAsync(query)).Excess;
            // Only a broken limit gives a cut, so a feasible point costs no slopes.
            return (excess, excess.Max() > 0 ? Broken(excess, await slopes.AtAsync(query)) : []);
        }

        void Log(AccpmQuery query) =>
            log.Add(
                query.Point,
                query.Objective,
                query.Limits,
                Binder.KeyOf(query.Kind.ToString()),
                query.Best,
                query.Bound,
                query.Restarts
            );
    }

    /// <summary>Puts every query to a response model.</summary>
    /// <param name="tolerance">The gap at which to stop, as a share of the policy's cost.</param>
    public Task<AccpmResult> OnModelAsync(double[] start, LinearResponse model, double tolerance)
    {
        AccpmOptions options = _options with
        {
            Convex = true,
            RelativeTolerance = tolerance,
            AbsoluteTolerance = keys.AbsoluteTolerance / 2,
            MaxQueries = MostModelQueries,
            GradientError = ExactSlopeError,
        };
        return MinimizeAsync(start, options, LimitsAsync, onQuery: null);

        Task<(double[], Violation[])> LimitsAsync(double[] point)
        {
            double[] excess = model.Predict(point);
            return Task.FromResult((excess, Broken(excess, model.Slopes)));
        }
    }

    private static Violation[] Broken(double[] excess, double[][] slopes) =>
        [
            .. Enumerable
                .Range(0, excess.Length)
                .Where(limit => excess[limit] > 0)
                .Select(limit => new Violation(limit, excess[limit], slopes[limit])),
        ];

    private Task<AccpmResult> MinimizeAsync(
        double[] start,
        AccpmOptions options,
        Func<double[], Task<(double[], Violation[])>> limits,
        Action<AccpmQuery>? onQuery
    )
    {
        var oracle = new Oracle(point => economy.AnswerAsync(space, point, () => limits(point)));
        return Accpm.MinimizeAsync(oracle, space.Lower, space.Upper, start, options, onQuery, cancellation);
    }

    private sealed class Oracle(Func<double[], Task<OracleAnswer>> ask) : IOracle
    {
        public Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct) => ask(point);
    }
}
