using CouplingEngine.Numerics.Equilibria;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// Finds open-loop Nash equilibria of a model that has exact gradients, for one coalition after another. It solves the
/// first-order conditions of all sides together, and falls back on their best responses in turn.
/// </summary>
internal sealed class EquilibriumSolver : IDisposable
{
    /// <summary>The step that counts as none, as a share of each decision's size.</summary>
    public const double FineTolerance = 1e-9;

    /// <summary>By how much a limit may be exceeded, in its unit.</summary>
    private const double FeasibilityTolerance = 1e-6;

    /// <summary>The error that rounding leaves in a payoff, as a share of it.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>A gain below this share of a side's objective counts as none.</summary>
    private const double NegligibleShare = 1e-10;

    /// <summary>How often a deviation that pays may start the search anew.</summary>
    private const int MaxRestarts = 3;

    private readonly Game _game;
    private readonly ProgressMonitor _monitor;
    private readonly GameRun _run;
    private readonly BestResponses _responses;

    public EquilibriumSolver(Game game, Model model, DecisionVariable[] decisions, ProgressMonitor monitor)
    {
        _game = game;
        _monitor = monitor;
        _run = new GameRun(game, model, decisions, monitor);
        _responses = new BestResponses(game, _run, monitor);
    }

    /// <summary>The first of the usual starts at which the model gives numbers.</summary>
    /// <exception cref="RunException">It gives none at any.</exception>
    public double[] FindStart()
    {
        if (PolicyStarts.All(_run.Decisions).FirstOrDefault(GivesNumbers) is { } start)
        {
            return start;
        }

        // A checked run throws the error that says where the numbers end.
        double[] first = PolicyStarts.All(_run.Decisions).First();
        using var run = new ForwardRun(_run.Plan, _monitor);
        run.Evaluate(first);
        return first;
    }

    /// <exception cref="NoEquilibriumException">Neither method finds one.</exception>
    /// <param name="curvature">A guess of <see cref="Equilibrium.Curvature"/> at the start.</param>
    public Equilibrium Solve(
        Coalition coalition,
        double[] start,
        double[]? curvature = null,
        double tolerance = FineTolerance
    ) =>
        TrySolveTogether(coalition, start, curvature, tolerance)
        ?? SolveInTurn(coalition, GivesNumbers(start) ? start : FindStart());

    /// <summary>Null if the first-order conditions were not solved, or their solution breaks a limit.</summary>
    public Equilibrium? TrySolveTogether(
        Coalition coalition,
        double[] start,
        double[]? curvature = null,
        double tolerance = FineTolerance
    )
    {
        var slopes = new PlayersSlopes(_game, _run, coalition.Sides(_game.PlayerCount));
        var conditions = new FirstOrderConditions(slopes, _monitor.Cancellation);
        double[]? policy = conditions.Solve(start, curvature, tolerance);
        bool isFound = policy is not null && FindBrokenLimit(policy) is null;
        return isFound
            ? Describe(coalition, policy!, conditions.PreviousPoint) with
            {
                Curvature = conditions.Curvature,
            }
            : null;
    }

    /// <summary>
    /// The equilibrium with each side's best deviation. Where one pays, the search goes on from there.
    /// </summary>
    /// <exception cref="NoEquilibriumException">Some side always has a deviation that pays.</exception>
    public Equilibrium Verify(Equilibrium candidate)
    {
        for (int restart = 0; ; restart++)
        {
            int[][] sides = candidate.Coalition.Sides(_game.PlayerCount);
            var deviations = Array.ConvertAll(sides, side => _responses.BestDeviation(side, candidate));
            bool Pays(int side) => deviations[side].Gain > NegligibleGain(candidate, sides[side]);
            int paying = Enumerable.Range(0, sides.Length).FirstOrDefault(Pays, defaultValue: -1);
            if (paying < 0)
            {
                int SideOf(int player) => Array.FindIndex(sides, side => side.Contains(player));
                double[] gains =
                [
                    .. Enumerable.Range(0, _game.PlayerCount).Select(player => deviations[SideOf(player)].Gain),
                ];
                return candidate with { DeviationGains = gains };
            }

            if (restart == MaxRestarts)
            {
                throw new NoEquilibriumException(
                    $"Wherever the search ends, a side gains by deviating: last {_game.Describe(sides[paying])}, by "
                        + $"{deviations[paying].Gain:G3}. The game may have no equilibrium in pure strategies. "
                        + "Look for an objective with several peaks."
                );
            }

            candidate = SolveInTurn(candidate.Coalition, deviations[paying].Policy);
        }
    }

    public void Dispose() => _run.Dispose();

    private static double NegligibleGain(Equilibrium equilibrium, int[] side) =>
        side.Sum(player => NegligibleShare * Math.Abs(equilibrium.Payoffs[player]) + equilibrium.PayoffError);

    private bool GivesNumbers(double[] policy) => PayoffsAt(policy).All(double.IsFinite);

    private Equilibrium SolveInTurn(Coalition coalition, double[] start)
    {
        var (policy, previous) = _responses.Iterate(coalition.Sides(_game.PlayerCount), start);
        if (FindBrokenLimit(policy) is { } broken)
        {
            throw new NoEquilibriumException(
                $"Left to themselves, the players break the limit '{broken.Quantity.FullName}', which none of them "
                    + "owns. Under a common limit a game has no single equilibrium. Lift it in its module."
            );
        }

        return Describe(coalition, policy, previous);
    }

    private Limit? FindBrokenLimit(double[] policy)
    {
        if (_game.Limits.Length > 0)
        {
            _run.Evaluate(policy);
        }

        return Array.Find(_game.Limits, limit => limit.Excess(_run.ValueAt) > FeasibilityTolerance);
    }

    private double[] PayoffsAt(double[] policy)
    {
        _run.Evaluate(policy);
        return Array.ConvertAll(_game.Payoffs, payoff => _run.ValueAt(payoff.Slot(0)));
    }

    /// <summary>What the last step changed stands for the error that is left.</summary>
    private Equilibrium Describe(Coalition coalition, double[] policy, double[] previous)
    {
        double[] earlierPayoffs = PayoffsAt(previous);
        double[] payoffs = PayoffsAt(policy);
        double change = Vectors.Difference(payoffs, earlierPayoffs).Max(Math.Abs);
        double rounding = RoundingShare * payoffs.Max(Math.Abs);
        return new Equilibrium(coalition, policy, payoffs, PayoffError: change + rounding);
    }
}
