using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>The players of a game with their payoffs and limits, resolved against a model.</summary>
internal sealed class Game
{
    private readonly GameKeys _keys;
    private readonly Dictionary<string, int> _playerOfLabel;

    public Game(Model model, GameKeys keys)
    {
        _keys = keys;
        (PayoffName, Sign) = keys.ReadGoal();
        Payoffs = FindPayoffs(model);
        Labels = Payoffs[0].Element!.Labels;
        _playerOfLabel = Payoffs.Index().ToDictionary(payoff => payoff.Item.Element!.Label, payoff => payoff.Index);

        Limits = [.. keys.ResolveLimits(model), .. Limit.OfModules(model)];
        CheckPlayers();
        CheckLimits();
        StatedCoalition = ReadCoalition();
    }

    /// <summary>Where the config names the objective.</summary>
    public ConfigNode PayoffName { get; }

    /// <summary>1 where the players minimize their objective, and −1 where they maximize it.</summary>
    public int Sign { get; }

    /// <summary>The objective of each player.</summary>
    public Quantity[] Payoffs { get; }

    public LabelSet Labels { get; }

    public int PlayerCount => Payoffs.Length;

    /// <summary>The config's and the modules'. A module's may belong to no player.</summary>
    public Limit[] Limits { get; }

    public Coalition StatedCoalition { get; }

    /// <summary>The slots that the payoffs and the limits read.</summary>
    public IEnumerable<int> Targets => Payoffs.Select(payoff => payoff.Slot(0)).Concat(Limit.SlotsOf(Limits));

    public string LabelOf(int player) => Payoffs[player].Element!.Label;

    /// <summary>Such as "US, EU and China".</summary>
    public string Describe(IReadOnlyList<int> players) =>
        players.Count == 1
            ? LabelOf(players[0])
            : $"{string.Join(", ", players.SkipLast(1).Select(LabelOf))} and {LabelOf(players[^1])}";

    /// <summary>The sum that some players minimize together.</summary>
    public Term[] ObjectiveOf(int[] players) => [.. players.Select(player => new Term(Payoffs[player].Slot(0), Sign))];

    /// <summary>The player with the quantity's label, or the one whose member has it; null if there is none.</summary>
    public int? OwnerOf(Quantity quantity, Model model)
    {
        if (quantity.Element is not { } element)
        {
            return null;
        }

        string? label =
            element.Dimension == Labels.Dimension
                ? element.Label
                : model
                    .Dimensions.FindMembership(element.Dimension, Labels.Dimension)
                    ?.GroupOf.GetValueOrDefault(element.Label);
        return label is not null && _playerOfLabel.TryGetValue(label, out int player) ? player : null;
    }

    /// <summary>The player that sets each decision.</summary>
    public int[] OwnersOf(DecisionVariable[] decisions, Model model)
    {
        if (decisions.Length == 0)
        {
            throw _keys.Error("", "there is nothing to play for: the config leaves no control free. Free one.");
        }

        return Array.ConvertAll(decisions, decision =>
            OwnerOf(decision.Control, model) ?? throw Unowned(decision.Control)
        );
    }

    private InputException Unowned(Quantity control) =>
        _keys.Error(
            "",
            $"the control '{control.Name}' is free, and belongs to no {Labels.Dimension}. "
                + $"Fix it with modules.{control.FullName}, or remove that module."
        );

    private Quantity[] FindPayoffs(Model model)
    {
        string name = PayoffName.Text;
        Quantity[] elements = model.FindElements(name, PayoffName);
        if (elements.Length > 0 && _keys.Players is { } players && players != elements[0].Element!.Dimension)
        {
            // Its totals by group let regions play where countries have the objectives.
            Quantity[] totals = [.. model.Quantities.Where(IsTotalByGroup)];
            elements = totals.Length > 0 ? totals : elements;

            bool IsTotalByGroup(Quantity quantity) =>
                quantity.Element?.Dimension == players && quantity.FullBaseName == elements[0].FullBaseName;
        }

        if (elements is [{ Kind: QuantityKind.Scalar }, ..])
        {
            return elements;
        }

        var candidates = model.Quantities.Where(quantity =>
            quantity is { Kind: QuantityKind.Scalar, Element: not null }
        );
        throw PayoffName.Error(
            $"a game needs one number for each player, such as each region's welfare, and '{name}' is none. "
                + Suggestion.For(name, candidates.Select(candidate => candidate.BaseName))
        );
    }

    private void CheckPlayers()
    {
        if (_keys.Players is { } players && players != Labels.Dimension)
        {
            throw _keys.Error(
                "players",
                $"'{PayoffName.Text}' has a value for each {Labels.Dimension}, not for each {players}. "
                    + $"Write \"{Labels.Dimension}\", or name another objective."
            );
        }

        if ((_keys.Search || _keys.Coalition.Length > 0) && !Payoffs[0].Element!.AddsUp)
        {
            throw PayoffName.Error(
                $"a coalition acts for the sum of its members' objectives, but '{PayoffName.Text}' does not add up. "
                    + "Name an objective that does, or let everyone play alone."
            );
        }
    }

    /// <summary>Any division of the effort under a common limit may be an equilibrium (Rosen 1965).</summary>
    private void CheckLimits()
    {
        bool IsCommon(Limit limit) => limit.Entry is not null && limit.Quantity.Element?.Dimension != Labels.Dimension;
        if (Limits.FirstOrDefault(IsCommon) is { } common)
        {
            throw common.Entry!.Error(
                "quantity",
                $"'{common.Quantity.Name}' belongs to no {Labels.Dimension}, and under a common limit a game has no "
                    + $"single equilibrium. Limit a quantity of each {Labels.Dimension}, or use the study \"optimize\"."
            );
        }
    }

    private Coalition ReadCoalition()
    {
        SortedSet<int> members = [];
        foreach (ConfigNode member in _keys.Coalition.Length > 0 ? _keys.NodeOf("coalition").Items : [])
        {
            if (!_playerOfLabel.TryGetValue(member.Text, out int player))
            {
                throw member.Error(Labels.DescribeUnknown(member.Text));
            }

            if (!members.Add(player))
            {
                throw member.Error($"'{member.Text}' is in the coalition twice. Name it once.");
            }
        }

        return new Coalition([.. members]);
    }
}
