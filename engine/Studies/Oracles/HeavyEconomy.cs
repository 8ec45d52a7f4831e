using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The economy side where its welfare depends on heavy modules, as on the damages from a 3-D climate. It answers the
/// master on a surrogate, so that welfare and its subgradient include those damages, and real runs keep that true.
/// </summary>
internal sealed class HeavyEconomy : IDisposable
{
    /// <summary>With so many runs a policy has to be one that the real modules bear out.</summary>
    private const int MaxRunsPerPolicy = 6;

    /// <summary>The relative error of a cap that has been through the master's coordinates and back.</summary>
    private const double CapRounding = 1e-12;

    private readonly Decomposition _split;
    private readonly ProgressMonitor _monitor;

    /// <summary>The real runs that replies stand for.</summary>
    private readonly Dictionary<EconomyReply, Proposal> _realRuns = new(ReferenceEqualityComparer.Instance);

    private Surrogate _surrogate;
    private EconomySolver _solver;

    private HeavyEconomy(Decomposition split, HeavyOptimizer optimizer, Proposal uncapped, ProgressMonitor monitor)
    {
        _split = split;
        _monitor = monitor;
        _surrogate = uncapped.Surrogate;
        _solver = CreateSolver();
        Optimizer = optimizer;
        Uncapped = ReplyFor(uncapped, slopes: new double[split.Coupling.Milestones.Length]);
    }

    public HeavyOptimizer Optimizer { get; }

    /// <summary>The best policy without caps, as the real modules ran it.</summary>
    public EconomyReply Uncapped { get; }

    /// <summary>Finds the best policy without caps.</summary>
    public static async Task<HeavyEconomy> CreateAsync(Case studyCase, StudyContext context)
    {
        Decomposition split = OracleStudy.SplitOf(studyCase);
        var keys = new SearchKeys(Tolerance: null, split.Keys.StepResponses, MaxIterations: null, MaxRuns: null);
        var optimizer = await HeavyOptimizer.ConnectAsync(studyCase, split.Goal, keys, context);

        Surrogate start = await optimizer.StartAsync(context.SearchStart);
        Proposal uncapped = await optimizer.SolveAsync("no caps", split.EconomyLimits, start);
        if (uncapped.IsInfeasible)
        {
            throw new EconomyInfeasibleException(uncapped.RealExcess);
        }

        context.SearchStart = SearchStart.Of(uncapped.Surrogate);
        return new HeavyEconomy(split, optimizer, uncapped, context.Monitor);
    }

    /// <summary>An answer from the surrogate alone.</summary>
    public EconomyReply Predict(EconomyRequest request) => _solver.Answer(request, _monitor);

    /// <summary>The real run behind <see cref="Uncapped"/> or a reply of <see cref="ConfirmAsync"/>.</summary>
    public Proposal RealRunOf(EconomyReply reply) => _realRuns[reply];

    /// <summary>
    /// Runs the real modules on the best policy under some caps, and anchors the surrogate there. The reply has the
    /// real welfare and path, so the path may pass the caps by the surrogate's error.
    /// </summary>
    /// <param name="predicted">The surrogate's answer for those caps.</param>
    /// <param name="toleranceShare">The master's tolerance, which sets how accurate the slopes have to be.</param>
    public async Task<EconomyReply> ConfirmAsync(double[] caps, EconomyReply predicted, double toleranceShare)
    {
        Limit[] capLimits = [.. _split.Coupling.CappedPeriods().Select(capped => CapIn(capped, caps))];
        if (capLimits.All(cap => Uncapped.Path[cap.Period] <= cap.Bound * (1 + CapRounding)))
        {
            return Uncapped;
        }

        var problem = new SurrogateProblem(
            _split.Goal,
            [.. _split.EconomyLimits, .. capLimits],
            maxIterations: null,
            _monitor
        );
        double[] policy = predicted.Policy.Point;
        for (int run = 0; run < MaxRunsPerPolicy; run++)
        {
            Proposal proposal = await AnchorAtAsync(policy, problem, toleranceShare);
            bool meetsOwnLimits = !proposal.BrokenLimits.Except(capLimits).Any();
            if (meetsOwnLimits && _surrogate.IsConsistent)
            {
                return ReplyFor(proposal, predicted.Slopes);
            }

            policy = meetsOwnLimits ? policy : proposal.Solution.Point;
        }

        throw new NoGuideException("The real runs keep breaking a limit of the economy. Use the study \"optimize\".");
    }

    public void Dispose() => _solver.Dispose();

    private Limit CapIn(CappedPeriod capped, double[] caps) =>
        new(_split.Coupling.Quantity, capped.Period, Limit.Upper, caps[capped.Cap]);

    /// <summary>Makes a real run, and measures the slopes again if the old ones no longer serve there.</summary>
    private async Task<Proposal> AnchorAtAsync(double[] policy, SurrogateProblem problem, double toleranceShare)
    {
        Surrogate? next = await Optimizer.TryRunAsync(_surrogate, policy);
        if (next is null)
        {
            throw new NoGuideException(StopAdvice.EdgeOfDomain(Optimizer.Runs.LastFailure));
        }

        Proposal proposal;
        do
        {
            proposal = problem.Solve(next, affordableShare: 0);
            next = await Optimizer.Slopes.ImproveAsync(proposal, allowedError: Math.Sqrt(toleranceShare));
        } while (next is not null);

        _surrogate = proposal.Surrogate;
        _solver.Dispose();
        _solver = CreateSolver();
        return proposal;
    }

    private EconomySolver CreateSolver() => new(_split, _surrogate.Model, _surrogate.Heavy.Decisions(_monitor));

    private EconomyReply ReplyFor(Proposal proposal, double[] slopes)
    {
        Solution real = proposal.AtAnchor.Solution;
        double[] values = proposal.Surrogate.AnchorValues;
        var reply = new EconomyReply(
            SolverStatus.Optimal,
            real.Objective,
            slopes,
            Error: 0,
            Path: [.. _split.Model.SlotsOf(_split.Coupling.Quantity).Select(slot => values[slot])],
            Excess: real.Constraints[.._split.EconomyLimits.Length],
            Policy: new WarmStart(real.Point, real.Multipliers)
        );
        _realRuns[reply] = proposal;
        return reply;
    }
}
