namespace CouplingEngine.Engine.Tests.Games;

/// <summary>
/// A game of one period. Player i chooses an effort qᵢ for the payoff (aᵢ + sᵢ Q₋ᵢ) qᵢ + bᵢ Q − c qᵢ²/2,
/// where Q is the sum of all efforts, or what another module makes of it, and Q₋ᵢ that of the others.
/// </summary>
[Module("test.quadratic_game", "Public goods, Cournot competition and their like.")]
internal sealed class QuadraticGame : GenericModule
{
    private readonly Indexed<Parameter> _price = ByPlayer("price");
    private readonly Indexed<Parameter> _synergy = ByPlayer("synergy");
    private readonly Indexed<Parameter> _benefit = ByPlayer("benefit");
    private readonly Parameter _cost = new("cost", "1", "c.") { Default = 1 };
    private readonly Parameter _bump = new("bump", "1", "The height of a second peak at an effort of 9.")
    {
        Default = 0,
    };
    private readonly Input _good = new("public_good", "1", QuantityKind.Flow, "Q.");

    private readonly Indexed<Control> _effort = new(Dimension.Region, new("effort", "1", "q.")) { AddsUp = true };

    private readonly Indexed<Output> _payoff = new(
        Dimension.Region,
        new("payoff", "utility", QuantityKind.Scalar, "The payoff.")
    )
    {
        AddsUp = true,
    };

    [Phase]
    public void Choose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        foreach (Control effort in _effort.All)
        {
            step.Choose(effort, min: 0, max: 10, guess: 0);
        }
    }

    [Phase]
    public void Pay<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T total = 0;
        foreach (Control effort in _effort.All)
        {
            total += step[effort];
        }

        for (int player = 0; player < _payoff.Count && step.IsFirst; player++)
        {
            T effort = step[_effort[player]];
            T price = step[_price[player]] + step[_synergy[player]] * (total - effort);
            T bump = step[_bump] * T.Exp(-(effort - 9) * (effort - 9));
            step[_payoff[player]] =
                price * effort + step[_benefit[player]] * step[_good] - step[_cost] * effort * effort / 2 + bump;
        }
    }

    private static Indexed<Parameter> ByPlayer(string name) =>
        new(Dimension.Region, new Parameter(name, "1", "A coefficient.") { Default = 0 });
}
