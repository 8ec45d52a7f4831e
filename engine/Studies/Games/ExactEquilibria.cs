using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Games;

/// <summary>Solves a game whose modules all have exact gradients.</summary>
internal sealed class ExactEquilibria(Game game, Model model, DecisionVariable[] decisions, ProgressMonitor monitor)
    : IEquilibria,
        IDisposable
{
    /// <summary>Policies that differ by this share of a decision's size belong to different equilibria.</summary>
    private const double DistinctShare = 0.01;

    /// <summary>Likewise payoffs that differ by this many times their errors.</summary>
    private const double DistinctErrors = 100;

    private readonly Bounds _bounds = DecisionBounds.Of(decisions);

    public EquilibriumSolver Solver { get; } = new(game, model, decisions, monitor);

    public Task<Answer> SolveAsync(Coalition coalition)
    {
        Equilibrium equilibrium = Solver.Verify(Solver.Solve(coalition, Solver.FindStart()));
        Plan plan = Plan.ForAllQuantities(model, decisions.Select(decision => decision.Independent));
        StudyResult paths = Simulation.Run(plan, equilibrium.Policy, monitor);
        if (FindAnother(equilibrium) is { } other)
        {
            paths.Warnings.Add(SeveralEquilibriaWarning(equilibrium, other));
        }

        return Task.FromResult(new Answer(equilibrium, paths, model));
    }

    public Task<Equilibrium> SolveNearAsync(Coalition coalition, Equilibrium near) =>
        Task.FromResult(Solver.Solve(coalition, near.Policy));

    public void Dispose() => Solver.Dispose();

    private double DistanceBetween(Equilibrium one, Equilibrium other) =>
        _bounds.LargestMove(one.Policy, Vectors.Difference(other.Policy, one.Policy));

    /// <summary>A control without any effect stays where it starts, so the payoffs have to differ too.</summary>
    private bool Differ(Equilibrium one, Equilibrium other)
    {
        double ofPayoffs = Vectors.Difference(other.Payoffs, one.Payoffs).Max(Math.Abs);
        double error = one.PayoffError + other.PayoffError;
        return DistanceBetween(one, other) > DistinctShare && ofPayoffs > DistinctErrors * error;
    }

    /// <summary>
    /// Starts again from the strictest policy. Null if that leads to the same equilibrium, or to none.
    /// </summary>
    private Equilibrium? FindAnother(Equilibrium found)
    {
        double[] start = PolicyStarts.Strictest(decisions);
        Equilibrium? candidate = Solver.TrySolveTogether(found.Coalition, start, tolerance: DistinctShare / 10);
        if (candidate is null || DistanceBetween(found, candidate) <= DistinctShare)
        {
            return null;
        }

        try
        {
            Equilibrium verified = Solver.Verify(Solver.Solve(found.Coalition, candidate.Policy));
            return Differ(found, verified) ? verified : null;
        }
        catch (NoEquilibriumException)
        {
            return null;
        }
    }

    private RunWarning SeveralEquilibriaWarning(Equilibrium reported, Equilibrium other)
    {
        int player = Enumerable
            .Range(0, game.PlayerCount)
            .MaxBy(player => Math.Abs(reported.Payoffs[player] - other.Payoffs[player]));
        return new RunWarning(
            "several equilibria",
            $"The game has another equilibrium, in which {game.Payoffs[player].Name} is {other.Payoffs[player]:G8} and "
                + $"not {reported.Payoffs[player]:G8}. The results are those of the one that is reached from low "
                + "controls. Narrow the controls with study.limits to choose another."
        );
    }
}
