using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>One optimization, solved on each surrogate in turn and each time from the answer before.</summary>
internal sealed class SurrogateProblem(Goal goal, Limit[] limits, int? maxIterations, ProgressMonitor monitor)
{
    /// <summary>The stake is at least this share of what the heavy modules' inputs are worth in all.</summary>
    private const double LeastShareOfInputs = 0.01;

    /// <summary>It is also at least this share of the objective, so that no tolerance is lost in rounding.</summary>
    private const double LeastShareOfObjective = 1e-5;

    /// <summary>The policy that ignores the heavy modules only sets a scale, so it need not be exact.</summary>
    private const int IterationsForStake = 50;

    /// <summary>
    /// A surrogate that takes more steps than this is better corrected by a real run than solved to the end.
    /// </summary>
    private const int DefaultMaxIterations = 250;

    private readonly HashSet<Quantity> _guarded = [];
    private Proposal? _last;
    private WarmStart? _ignorantPolicy;

    /// <summary>
    /// From now on, aims a little inside the limits on some quantities, so that a real run meets them.
    /// </summary>
    public void Guard(IEnumerable<Limit> broken) => _guarded.UnionWith(broken.Select(limit => limit.Quantity));

    /// <param name="affordableShare">What the margins inside guarded limits may cost, as a share of the stake.</param>
    public Proposal Solve(Surrogate surrogate, double affordableShare)
    {
        double[] margins = Margins(affordableShare);
        Optimum found = SolveWithin(margins, surrogate);
        if (found.Solution.Status != SolverStatus.Optimal && margins.Any(margin => margin > 0))
        {
            // Limits that pin a quantity, or that can only just be met, leave no room for a margin.
            margins = new double[limits.Length];
            found = SolveWithin(margins, surrogate);
        }

        Solution solution = found.Solution;
        GroupPrices[] prices = GroupPrices.Measure(surrogate, solution.Point, found.Lagrangian(goal), monitor);
        double marginCost = margins.Zip(solution.Multipliers, (margin, multiplier) => margin * multiplier).Sum();
        _last = new Proposal(surrogate, goal, found, prices, StakeOf(surrogate, solution, prices), marginCost);
        return _last;
    }

    /// <summary>
    /// The best policy that comes most of the way to limits which a surrogate cannot meet. The one that comes nearest
    /// has no regard for the objective, and may take the modules far from where they make sense.
    /// </summary>
    public double[] Approach(Proposal infeasible)
    {
        const double ShareLeft = 0.1;

        double violation = infeasible.Solution.Constraints.Max() + ShareLeft * infeasible.PromisedGain;
        using PolicyProblem problem = CreateProblem([.. limits.Select(_ => -violation)], infeasible.Surrogate);
        Solution relaxed = NonlinearSolver.Minimize(
            problem,
            infeasible.Surrogate.Anchor.Policy,
            cancellation: monitor.Cancellation
        );
        return relaxed.Status == SolverStatus.Optimal ? relaxed.Point : infeasible.Solution.Point;
    }

    /// <param name="margins">By how much each of the first limits is tightened.</param>
    public Optimum SolveWithin(double[] margins, Surrogate surrogate)
    {
        using PolicyProblem problem = CreateProblem(margins, surrogate);

        // A new surrogate may give no numbers for the last answer, but it does for its anchor.
        double[] excess = new double[limits.Length];
        WarmStart? last = _last?.Solution.ToWarmStart();
        bool isLastUsable = last is not null && double.IsFinite(problem.Evaluate(last.Point, excess));
        WarmStart start = isLastUsable ? last! : new WarmStart(surrogate.Anchor.Policy, Multipliers: []);
        try
        {
            return Optimum.Find(problem, start, maxIterations ?? DefaultMaxIterations, monitor.Cancellation);
        }
        catch (RunException)
        {
            // The solver fell back on cold starts, which lie too far from the anchor for this surrogate.
            Solution near = NonlinearSolver.Minimize(
                problem,
                surrogate.Anchor.Policy,
                cancellation: monitor.Cancellation
            );
            return new Optimum(surrogate.Model, limits, near);
        }
    }

    private PolicyProblem CreateProblem(double[] margins, Surrogate surrogate)
    {
        var problem = new PolicyProblem(
            surrogate.Model,
            surrogate.Heavy.Decisions(monitor),
            [goal.Term],
            limits,
            monitor
        );
        for (int limit = 0; limit < margins.Length; limit++)
        {
            problem.Bounds[limit] -= margins[limit];
        }

        return problem;
    }

    /// <summary>Each guarded quantity gets an equal part of what is affordable, at the last multipliers.</summary>
    private double[] Margins(double affordableShare)
    {
        if (_last is not { Solution.Status: SolverStatus.Optimal } last)
        {
            return new double[limits.Length];
        }

        double affordable = affordableShare * last.Stake / Math.Max(_guarded.Count, 1);
        var multipliers = limits
            .Zip(last.Solution.Multipliers)
            .ToLookup(pair => pair.First.Quantity, pair => pair.Second);
        return Array.ConvertAll(limits, limit => MarginOf(limit.Quantity));

        double MarginOf(Quantity quantity)
        {
            double price = multipliers[quantity].Sum();
            return _guarded.Contains(quantity) && price > 0 ? affordable / price : 0;
        }
    }

    private double StakeOf(Surrogate surrogate, Solution solution, GroupPrices[] prices)
    {
        double least = Math.Max(LeastShareOfInputs * surrogate.WorthOfInputs(prices), double.Epsilon);
        if (solution.Status == SolverStatus.Infeasible)
        {
            return Math.Max(least, solution.Constraints.Max());
        }

        least = Math.Max(least, LeastShareOfObjective * Math.Abs(solution.Objective));
        double spent = Spending(surrogate, solution.Point);
        return spent > least ? spent : least;
    }

    /// <summary>
    /// What a policy would lose against the best, if there were no limits and it moved no heavy module.
    /// </summary>
    private double Spending(Surrogate surrogate, double[] policy)
    {
        using var frozen = new PolicyProblem(
            surrogate.Frozen,
            surrogate.Heavy.Decisions(monitor),
            [goal.Term],
            [],
            monitor
        );
        var options = new SolverOptions { MaxIterations = IterationsForStake, Tolerance = 1e-3 };
        Solution best = NonlinearSolver.Minimize(
            frozen,
            _ignorantPolicy?.Point ?? policy,
            options,
            monitor.Cancellation
        );
        _ignorantPolicy = best.ToWarmStart();
        return frozen.Evaluate(policy, constraints: []) - best.Objective;
    }
}
