using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Games;

/// <summary>The rows, charts and summary of an equilibrium.</summary>
internal sealed class GameReport(Game game, Model model)
{
    private const string DeviationGain = "deviation_gain";
    private const string MembershipGain = "membership_gain";
    private const string CooperationGain = "cooperation_gain";

    public IEnumerable<string> Variables =>
        from name in (string[])[DeviationGain, MembershipGain, CooperationGain, SharedQuantities.RegionalSocialCost]
        from player in Enumerable.Range(0, game.PlayerCount)
        select new IndexedName(name, game.LabelOf(player)).ToString();

    private string Unit => game.Payoffs[0].Unit;

    /// <summary>Adds each player's social cost and best deviation, the headline and the charts to the paths.</summary>
    public StudyResult Describe(Answer answer, DecisionVariable[] decisions, ProgressMonitor monitor)
    {
        var (equilibrium, result, pricedModel) = answer;
        var policy = decisions.Select(decision => decision.Independent);
        ShadowPrices? prices = ShadowPrices.For(pricedModel, game.Payoffs[0], game.PayoffName);
        result.Rows.AddRange(prices?.RegionalRows(game.Payoffs, policy, equilibrium.Policy, monitor) ?? []);
        result.Rows.AddRange(RowsByPlayer(DeviationGain, equilibrium.DeviationGains!));

        Quantity? total = model.Quantities.FirstOrDefault(quantity =>
            quantity.FullName == game.Payoffs[0].FullBaseName
        );
        string[] headline = total is null ? [] : [model.LabelOf(total)];
        result = result.WithHeadline(headline).WithPathCharts(model);

        double largest = equilibrium.DeviationGains!.Max();
        string gain = largest == 0 ? "nothing" : $"{largest:G1} {Unit}";
        var held = HeldControl.FindAll(model, decisions, equilibrium.Policy, withCeilings: false);
        string conditions = string.Concat(held.Select(control => $", with {control.Describe()}"));
        string summary = $"This is {Describe(equilibrium.Coalition)}{conditions}. The best deviation gains {gain}.";
        return result with { Summary = summary };
    }

    /// <summary>Adds who gains from the coalition, and who from being in it.</summary>
    /// <param name="alone">The equilibrium in which everyone plays alone.</param>
    public StudyResult WithCoalition(
        StudyResult result,
        Equilibrium equilibrium,
        Equilibrium alone,
        CoalitionStability stability
    )
    {
        double[] overAlone =
        [
            .. equilibrium.Payoffs.Zip(alone.Payoffs, (with, without) => game.Sign * (without - with)),
        ];
        ResultRow[] ofMembership = RowsByPlayer(MembershipGain, stability.Gains);
        ResultRow[] ofCooperation = RowsByPlayer(CooperationGain, overAlone);
        result.Rows.AddRange([.. ofMembership, .. ofCooperation]);
        result.Charts.InsertRange(0, Charts(ofMembership, ofCooperation));

        foreach (var (name, verdict) in CoalitionStability.VerdictNames.Zip(stability.Verdicts))
        {
            result.Notes[name] = verdict;
        }

        if (stability.Undecided is [_, ..] undecided)
        {
            result.Warnings.Add(UndecidedWarning(undecided, stability));
        }

        return result with
        {
            Summary = $"{result.Summary} {Describe(stability)}",
        };
    }

    private IEnumerable<Chart> Charts(ResultRow[] ofMembership, ResultRow[] ofCooperation)
    {
        const string Cooperation = "Who gains from the coalition";
        const string Caption = "Each player's objective with the coalition, against everyone playing alone.";
        Chart membership = RegionCharts.Bars("Gain from being a member", ofMembership);
        yield return membership with
        {
            Caption =
                "Each player's objective as a member, against that as an outsider while all others stay as they are.",
        };

        yield return RegionCharts.Bars(Cooperation, ofCooperation) with
        {
            Caption = Caption,
        };
        if (RegionCharts.Map(model, $"{Cooperation}, on the map", ofCooperation) is { } map)
        {
            yield return map with
            {
                Caption = Caption,
            };
        }
    }

    private ResultRow[] RowsByPlayer(string name, double[] values) =>
        [
            .. values.Select(
                (value, player) =>
                    new ResultRow(new IndexedName(name, game.LabelOf(player)).ToString(), Unit, Year: null, value)
            ),
        ];

    private string Describe(Coalition coalition)
    {
        string player = game.Labels.Dimension;
        if (!coalition.IsFormed)
        {
            return $"the Nash equilibrium with each {player} playing alone";
        }

        if (coalition.Members.Length == game.PlayerCount)
        {
            return $"the optimum of all {game.PlayerCount} players together";
        }

        string members = game.Describe(coalition.Members);
        return $"the Nash equilibrium between the coalition of {members} and each other {player}";
    }

    private string Describe(CoalitionStability stability)
    {
        if (!stability.Coalition.IsFormed)
        {
            string joiners = stability.IsExternallyStable ? "Nobody" : game.Describe(stability.Joiners);
            return $"{joiners} would gain by joining {game.Describe(stability.Coalition.Members)}.";
        }

        if (stability.IsStable)
        {
            return "The coalition is stable: no member gains by leaving, and no outsider by joining.";
        }

        List<string> reasons = [];
        if (!stability.IsInternallyStable)
        {
            reasons.Add($"{game.Describe(stability.Leavers)} would gain by leaving");
        }

        if (!stability.IsExternallyStable)
        {
            reasons.Add($"{game.Describe(stability.Joiners)} would gain by joining");
        }

        string couldKeep = stability.IsStableWithTransfers ? "could" : "could not";
        string transfers = stability.IsInternallyStable ? "" : $" Transfers among the members {couldKeep} keep all in.";
        return $"The coalition is not stable: {string.Join(", and ", reasons)}.{transfers}";
    }

    private RunWarning UndecidedWarning(int[] players, CoalitionStability stability) =>
        new(
            "ties in membership",
            $"For {game.Describe(players)}, {MembershipGain} is within its error of about "
                + $"{players.Max(player => stability.Errors[player]):G1} {Unit}, so it is taken as no reason to leave "
                + "or to join. Do not rely on its sign."
        );
}
