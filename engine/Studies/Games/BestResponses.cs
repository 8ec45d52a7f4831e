using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>Finds the best that one side can do while all others keep to their decisions.</summary>
internal sealed class BestResponses(Game game, GameRun run, ProgressMonitor monitor)
{
    private const int MaxRounds = 200;

    /// <summary>The move in a round that counts as none, as a share of each decision's size.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>The least share of the way to its best response that a side takes.</summary>
    private const double ShortestStep = 1.0 / 16;

    /// <summary>
    /// A search from afar that comes back within this share of each decision's size has found no other peak.
    /// </summary>
    private const double SamePeakShare = 0.15;

    /// <summary>Enough to tell that.</summary>
    private static readonly SolverOptions Coarse = new() { Tolerance = 0.1, MaxIterations = 100 };

    private readonly Bounds _bounds = DecisionBounds.Of(run.Decisions);

    /// <summary>
    /// Lets the sides respond in turn until none moves (Gauss-Seidel). Where their moves grow, they take only a part of
    /// each.
    /// </summary>
    /// <returns>The last policy, and the one a round before.</returns>
    /// <exception cref="NoEquilibriumException">The responses do not settle.</exception>
    public (double[] Policy, double[] Previous) Iterate(int[][] sides, double[] start)
    {
        double[] policy = start;
        double step = 1;
        double lastMove = double.PositiveInfinity;
        for (int round = 0; round < MaxRounds && step >= ShortestStep; round++)
        {
            double[] previous = policy;
            foreach (int[] side in sides)
            {
                double[] response = Respond(side, policy);
                policy = Vectors.Along(policy, step, Vectors.Difference(response, policy));
            }

            double move = _bounds.LargestMove(previous, Vectors.Difference(policy, previous)) / step;
            if (move <= Tolerance)
            {
                return (policy, previous);
            }

            step /= move >= lastMove && round > 1 ? 2 : 1;
            lastMove = move;
        }

        throw new NoEquilibriumException(
            "The players' best responses do not settle, so the game may have no equilibrium in pure strategies. "
                + "Look for a jump or a threshold in a module, or for an objective with several peaks."
        );
    }

    /// <summary>
    /// The most that a side can gain, and the policy with which it does. One search starts from the policy, and one
    /// from the other end of the controls, in case the objective has another peak.
    /// </summary>
    /// <exception cref="NoEquilibriumException">The search from the policy fails.</exception>
    public (double Gain, double[] Policy) BestDeviation(int[] side, Equilibrium candidate)
    {
        double[] policy = candidate.Policy;
        var problem = new SideProblem(game, run, side, policy);
        if (problem.Decisions.Length == 0)
        {
            return (Gain: 0, policy);
        }

        double current = game.Sign * side.Sum(player => candidate.Payoffs[player]);
        Solution near = SolveFromPolicy(problem, side);
        Solution far = NonlinearSolver.Minimize(problem, OtherEnd(problem), Coarse, monitor.Cancellation);
        if (problem.DistanceOf(far.Point) > SamePeakShare)
        {
            far = NonlinearSolver.Minimize(problem, far.Point, cancellation: monitor.Cancellation);
        }

        Solution best = far.Status == SolverStatus.Optimal && far.Objective < near.Objective ? far : near;
        return (Math.Max(current - best.Objective, 0), problem.PolicyWith(best.Point));
    }

    /// <summary>Of the usual start and the strictest, the one that is farther from the policy.</summary>
    private static double[] OtherEnd(SideProblem problem)
    {
        double[][] ends = [PolicyStarts.All(problem.Decisions).First(), PolicyStarts.Strictest(problem.Decisions)];
        return ends.MaxBy(end => Vectors.Difference(end, problem.Current).Sum(Math.Abs))!;
    }

    private double[] Respond(int[] side, double[] policy)
    {
        var problem = new SideProblem(game, run, side, policy);
        return problem.Decisions.Length == 0 ? policy : problem.PolicyWith(SolveFromPolicy(problem, side).Point);
    }

    /// <summary>Where the search from the policy fails, the solver starts again from the usual start.</summary>
    private Solution SolveFromPolicy(SideProblem problem, int[] side)
    {
        var options = new SolverOptions { WarmStart = new WarmStart(problem.Current, Multipliers: []) };
        double[] usualStart = PolicyStarts.All(problem.Decisions).First();
        Solution solution = NonlinearSolver.Minimize(problem, usualStart, options, monitor.Cancellation);
        return solution.Status switch
        {
            SolverStatus.Optimal => solution,
            SolverStatus.Infeasible => throw Infeasible(problem, side, solution),
            _ => throw new NoEquilibriumException(
                $"The best response of {game.Describe(side)} was not found. Look for a jump or a kink in a module, "
                    + "or for a stock that the controls drive to zero."
            ),
        };
    }

    private NoEquilibriumException Infeasible(SideProblem problem, int[] side, Solution nearest)
    {
        StudyResult report = Infeasibility.Report(
            run.Plan.Model,
            problem.Limits,
            nearest.Constraints,
            monitor,
            nearest.Multipliers
        );
        string summary = $"With the controls of {game.Describe(side)} alone: {report.Summary}";
        return new NoEquilibriumException(summary) { Infeasibility = report with { Summary = summary } };
    }
}
