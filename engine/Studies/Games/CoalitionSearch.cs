using System.Numerics;
using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Games;

/// <summary>One coalition of a search.</summary>
/// <param name="Gain">What all players together gain over playing alone.</param>
/// <param name="Stability">Null where the equilibrium of a neighboring coalition is missing.</param>
internal sealed record SearchedCoalition(Equilibrium Equilibrium, double Gain, CoalitionStability? Stability)
{
    public Coalition Coalition => Equilibrium.Coalition;
}

/// <summary>The equilibria of all coalitions of a game, and which of them are stable.</summary>
internal sealed class CoalitionSearch
{
    /// <summary>Each further player doubles the work.</summary>
    public const int MaxPlayers = 16;

    /// <summary>It does not follow the number of workers, since results must not depend on that.</summary>
    private const int CoalitionsPerRequest = 64;

    private readonly Game _game;

    /// <summary>By the bits of the members; null where none was found.</summary>
    private readonly Equilibrium?[] _equilibria;

    private CoalitionSearch(Game game, Equilibrium alone, CoalitionOutcome[] outcomes)
    {
        _game = game;
        _equilibria = new Equilibrium?[outcomes.Length];
        foreach (CoalitionOutcome outcome in outcomes.Where(outcome => outcome.Failure is null))
        {
            var coalition = Coalition.FromBits(outcome.Members);
            _equilibria[outcome.Members] = new Equilibrium(coalition, Policy: [], outcome.Payoffs, outcome.PayoffError);
        }

        Failures = [.. outcomes.Where(outcome => outcome.Failure is not null)];
        var formed = Enumerable.Range(0, outcomes.Length).Where(bits => BitOperations.PopCount((uint)bits) > 1);
        var solved = formed.Where(bits => _equilibria[bits] is not null).Select(bits => Assess(bits, alone));
        Coalitions = [.. solved.OrderByDescending(coalition => coalition.Gain)];
    }

    /// <summary>Those of two or more members, the best for all players together first.</summary>
    public SearchedCoalition[] Coalitions { get; }

    public CoalitionOutcome[] Failures { get; }

    public IEnumerable<SearchedCoalition> Stable =>
        Coalitions.Where(coalition => coalition.Stability is { IsStable: true });

    /// <param name="alone">The equilibrium in which everyone plays alone.</param>
    public static async Task<CoalitionSearch> RunAsync(
        Case studyCase,
        Game game,
        Equilibrium alone,
        StudyContext context
    )
    {
        int count = 1 << game.PlayerCount;
        var stretches = Enumerable.Range(0, count).Chunk(CoalitionsPerRequest);
        var requests = stretches.Select(stretch => new CoalitionRequest(stretch[0], stretch.Length, alone.Policy));

        BusClient bus = await context.ConnectAsync(studyCase);
        List<CoalitionOutcome> outcomes = [];
        await foreach (var reply in bus.AskAllAsync<CoalitionRequest, CoalitionOutcome[]>(requests, context.Monitor))
        {
            outcomes.AddRange(reply);
            context.Observer?.Progress("Coalitions", (double)outcomes.Count / count);
        }

        return new CoalitionSearch(game, alone, [.. outcomes]);
    }

    private SearchedCoalition Assess(int bits, Equilibrium alone)
    {
        Equilibrium equilibrium = _equilibria[bits]!;
        double gain = -_game.Sign * (equilibrium.Payoffs.Sum() - alone.Payoffs.Sum());

        var neighbors = Enumerable.Range(0, _game.PlayerCount).Select(player => _equilibria[bits ^ (1 << player)]);
        Equilibrium[] afterSwitch = [.. neighbors.OfType<Equilibrium>()];
        bool isComplete = afterSwitch.Length == _game.PlayerCount;
        return new SearchedCoalition(
            equilibrium,
            gain,
            isComplete ? CoalitionStability.Of(_game, equilibrium, afterSwitch) : null
        );
    }
}
