using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// Solves a game with heavy modules: finds the equilibrium on a surrogate, runs the real modules there, anchors the
/// surrogate at that run, and repeats until the equilibrium no longer moves.
/// </summary>
internal sealed class HeavyEquilibria(Game game, HeavyOptimizer optimizer, ProgressMonitor monitor) : IEquilibria
{
    private const int MaxRounds = 40;

    /// <summary>The relative error that is accepted in the slopes of a smooth module.</summary>
    private const double SlopeError = 0.005;

    // The change between two real runs that counts as none, as a share of what the modules' inputs are worth.
    private const double SmoothTolerance = 1e-5;
    private const double NoisyTolerance = 3e-4;

    /// <summary>The stake that slopes and jumps are measured against, as a share of the same.</summary>
    private const double StakeShare = 0.01;

    private Surrogate? _atAnswer;

    public async Task<Answer> SolveAsync(Coalition coalition)
    {
        var (equilibrium, surrogate) = await SearchAsync(coalition, await optimizer.StartAsync(earlier: null));
        _atAnswer = surrogate;

        using EquilibriumSolver solver = SolverOn(surrogate);
        Equilibrium verified = solver.Verify(equilibrium);
        if (verified.Policy != equilibrium.Policy)
        {
            throw new NoEquilibriumException(
                "By the response model, a side gains by a deviation far from the real runs. "
                    + "Narrow the controls with study.limits, or use a module that has gradients."
            );
        }

        return new Answer(verified, optimizer.Runs.ResultsOf(surrogate.Anchor), surrogate.Model);
    }

    public async Task<Equilibrium> SolveNearAsync(Coalition coalition, Equilibrium near) =>
        (await SearchAsync(coalition, _atAnswer!)).Equilibrium;

    /// <summary>The equilibrium is that of the last real run, at which the surrogate is anchored.</summary>
    private async Task<(Equilibrium Equilibrium, Surrogate Surrogate)> SearchAsync(
        Coalition coalition,
        Surrogate surrogate
    )
    {
        bool hasRun = false;
        for (int round = 0; round < MaxRounds; round++)
        {
            using EquilibriumSolver solver = SolverOn(surrogate);
            Proposal proposal = Propose(surrogate, solver.Solve(coalition, surrogate.Anchor.Policy).Policy);
            if (await optimizer.Slopes.ImproveAsync(proposal, SlopeError) is { } improved)
            {
                surrogate = improved;
                continue;
            }

            double tolerance = optimizer.Keys.Tolerance ?? (surrogate.IsNoisy ? NoisyTolerance : SmoothTolerance);
            if (hasRun && proposal.Move * StakeShare <= tolerance && surrogate.IsConsistent)
            {
                SmoothnessCheck.ThrowIfTooRough(proposal, optimizer.Runs);
                return (AtAnchor(coalition, proposal), surrogate);
            }

            hasRun = true;
            surrogate = await optimizer.TryRunAsync(surrogate, proposal.Solution.Point)
                ?? throw new NoEquilibriumException(StopAdvice.EdgeOfDomain(optimizer.Runs.LastFailure));
        }

        throw new NoEquilibriumException(
            "The real runs did not bear out the response model. Look for a threshold in a heavy module, "
                + "or raise study.tolerance."
        );
    }

    private EquilibriumSolver SolverOn(Surrogate surrogate) =>
        new(game, surrogate.Model, surrogate.Heavy.Decisions(monitor), monitor);

    /// <summary>The slopes that have to be right are those that matter to all players together.</summary>
    private Proposal Propose(Surrogate surrogate, double[] policy)
    {
        Term[] everyone = game.ObjectiveOf([.. Enumerable.Range(0, game.PlayerCount)]);
        GroupPrices[] prices = GroupPrices.Measure(surrogate, policy, everyone, monitor);
        double stake = Math.Max(StakeShare * surrogate.WorthOfInputs(prices), double.Epsilon);

        var solution = new Solution(SolverStatus.Optimal, policy, Objective: 0, Constraints: [], Multipliers: []);
        var found = new Optimum(surrogate.Model, Limits: [], solution);
        return new Proposal(surrogate, new Goal(game.Payoffs[0], game.Sign), found, prices, stake, MarginCost: 0);
    }

    private Equilibrium AtAnchor(Coalition coalition, Proposal proposal)
    {
        Surrogate surrogate = proposal.Surrogate;
        double[] promised = surrogate.ValuesUnder(proposal.Solution.Point);
        int[] slots = [.. game.Payoffs.Select(payoff => payoff.Slot(0))];
        double[] payoffs = Array.ConvertAll(slots, slot => surrogate.AnchorValues[slot]);
        double error = slots.Max(slot => Math.Abs(promised[slot] - surrogate.AnchorValues[slot]));
        return new Equilibrium(coalition, surrogate.Anchor.Policy, payoffs, error)
        {
            SlopeError = optimizer.Slopes.ErrorOf(proposal),
        };
    }
}
