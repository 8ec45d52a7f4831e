using System.Numerics;
using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// Asks for the equilibria of some coalitions, by their places in a Gray code. Each then differs from the one before in
/// one member, and starts from it.
/// </summary>
/// <param name="Start">The policy from which the first starts.</param>
public sealed record CoalitionRequest(int First, int Count, double[] Start) : IRequest<CoalitionOutcome[]>
{
    public static string Job => "game.coalitions";
}

/// <summary>The equilibrium of one coalition.</summary>
/// <param name="Members">Bit n is set where player n is a member.</param>
/// <param name="Failure">Why no equilibrium was found, if so. There are then no payoffs.</param>
public sealed record CoalitionOutcome(int Members, double[] Payoffs, double PayoffError, string? Failure);

/// <summary>Solves a game for a stretch of coalitions, on a worker.</summary>
internal sealed class CoalitionJob(Case studyCase) : Job<CoalitionRequest, CoalitionOutcome[]>
{
    /// <summary>The step that counts as none, as a share of each decision's size.</summary>
    private const double Tolerance = 1e-6;

    private readonly Game _game = ((GameStudy)studyCase.Study).Game;
    private DecisionVariable[]? _decisions;

    public override CoalitionOutcome[] Answer(CoalitionRequest request, ProgressMonitor monitor)
    {
        _decisions ??= DecisionVariable.All(studyCase.Model, monitor);
        using var solver = new EquilibriumSolver(_game, studyCase.Model, _decisions, monitor);

        var predictor = new StartPredictor(_decisions, request.Start);
        List<CoalitionOutcome> outcomes = [];
        foreach (int place in Enumerable.Range(request.First, request.Count))
        {
            int members = place ^ (place >> 1);
            int? switching = place == request.First ? null : BitOperations.TrailingZeroCount(place);
            var (start, curvature) = predictor.Predict(switching);
            try
            {
                Equilibrium found = solver.Solve(Coalition.FromBits(members), start, curvature, Tolerance);
                outcomes.Add(new CoalitionOutcome(members, found.Payoffs, found.PayoffError, Failure: null));
                predictor.Record(switching, found);
            }
            catch (NoEquilibriumException error)
            {
                outcomes.Add(new CoalitionOutcome(members, Payoffs: [], PayoffError: 0, error.Message));
            }
        }

        return [.. outcomes];
    }
}
