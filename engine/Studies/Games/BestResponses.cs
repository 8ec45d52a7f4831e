using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>The best that one side can do with its own decisions and within its own limits, while all others hold.</summary>
/// <param name="owners">The player that sets each decision.</param>
internal sealed class BestResponses(
    Game game,
    Model model,
    DecisionVariable[] decisions,
    int[] owners,
    ProgressMonitor monitor
)
{
    private const int MaxRounds = 200;

    /// <summary>The move in a round that counts as none, as a share of each decision's size.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>The least share of the way to its best response that a side takes.</summary>
    private const double ShortestStep = 1.0 / 16;

    /// <summary>A search from afar only has to show whether there is a higher peak.</summary>
    private static readonly SolverOptions FromAfar = new() { Tolerance = 1e-4, MaxIterations = 100 };

    private readonly Bounds _bounds = new(
        [.. decisions.Select(decision => decision.Lower)],
        [.. decisions.Select(decision => decision.Upper)]
    );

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
    /// The most that a side can gain, and the policy with which it does. One search starts from the policy, and two
    /// from the low and the high end of the controls, in case the objective has another peak.
    /// </summary>
    /// <exception cref="NoEquilibriumException">The search from the policy fails.</exception>
    public (double Gain, double[] Policy) BestDeviation(int[] side, double[] policy)
    {
        DecisionVariable[] own = HoldOthers(side, policy);
        using PolicyProblem problem = ProblemOf(side, own);
        double current = problem.Evaluate(policy, new double[problem.ConstraintCount]);
        Solution best = SolveFrom(policy, problem, side);
        foreach (double[] start in (double[][])[PolicyStarts.All(own).First(), PolicyStarts.Strictest(own)])
        {
            Solution far = NonlinearSolver.Minimize(problem, start, FromAfar, monitor.Cancellation);
            if (far.Status == SolverStatus.Optimal && far.Objective < best.Objective)
            {
                best = far;
            }
        }

        return (Math.Max(current - best.Objective, 0), best.Point);
    }

    private double[] Respond(int[] side, double[] policy)
    {
        using PolicyProblem problem = ProblemOf(side, HoldOthers(side, policy));
        return SolveFrom(policy, problem, side).Point;
    }

    private Solution SolveFrom(double[] policy, PolicyProblem problem, int[] side)
    {
        Solution solution = problem.Solve(new WarmStart(policy, Multipliers: []), monitor.Cancellation);
        return solution.Status switch
        {
            SolverStatus.Optimal => solution,
            SolverStatus.Infeasible => throw new NoEquilibriumException(
                $"{game.Describe(side)} cannot meet its limits with its own controls. Loosen them."
            ),
            _ => throw new NoEquilibriumException(
                $"The best response of {game.Describe(side)} was not found. {StopAdvice.For(solution)}"
            ),
        };
    }

    /// <summary>The decisions of all others get bounds without room.</summary>
    private DecisionVariable[] HoldOthers(int[] side, double[] policy)
    {
        DecisionVariable HeldAt(DecisionVariable decision, double value) =>
            decision with
            {
                Lower = value,
                Upper = value,
                Guess = value,
            };

        return
        [
            .. decisions.Select(
                (decision, index) => side.Contains(owners[index]) ? decision : HeldAt(decision, policy[index])
            ),
        ];
    }

    private PolicyProblem ProblemOf(int[] side, DecisionVariable[] own)
    {
        bool IsOwn(Limit limit) => game.OwnerOf(limit.Quantity, model) is { } owner && side.Contains(owner);
        return new PolicyProblem(model, own, game.ObjectiveOf(side), [.. game.Limits.Where(IsOwn)], monitor);
    }
}
