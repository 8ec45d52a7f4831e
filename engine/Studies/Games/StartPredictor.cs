namespace CouplingEngine.Studies.Games;

/// <summary>
/// Guesses the equilibrium after one player has joined or left. In a Gray code a player's switches alternate, so each
/// undoes most of what its last one did to the policy and to the curvatures.
/// </summary>
internal sealed class StartPredictor(DecisionVariable[] decisions, double[] firstPolicy)
{
    /// <summary>A guess keeps at least this share of a decision's distance from its lower bound.</summary>
    private const double LeastShareLeft = 0.1;

    private readonly Dictionary<int, Switch> _lastSwitchOf = [];
    private Equilibrium? _latest;

    /// <summary>The curvature is null where it has to be measured.</summary>
    /// <param name="player">The one who switches; null for the first coalition.</param>
    public (double[] Policy, double[]? Curvature) Predict(int? player)
    {
        if (_latest is null || player is null || !_lastSwitchOf.TryGetValue(player.Value, out Switch? last))
        {
            return (_latest?.Policy ?? firstPolicy, Curvature: null);
        }

        double[] policy = new double[decisions.Length];
        for (int i = 0; i < policy.Length; i++)
        {
            double undone = _latest.Policy[i] - (last.After.Policy[i] - last.Before.Policy[i]);
            policy[i] = WithinBounds(undone, _latest.Policy[i], decisions[i]);
        }

        return (policy, UndoCurvature(last));
    }

    public void Record(int? player, Equilibrium found)
    {
        if (_latest is not null && player is not null)
        {
            _lastSwitchOf[player.Value] = new Switch(_latest, found);
        }

        _latest = found;
    }

    private static double WithinBounds(double guess, double from, DecisionVariable decision)
    {
        double lowest = double.IsFinite(decision.Lower)
            ? double.Lerp(decision.Lower, from, LeastShareLeft)
            : decision.Lower;
        return Math.Min(Math.Max(guess, lowest), decision.Upper);
    }

    private double[]? UndoCurvature(Switch last)
    {
        if ((_latest!.Curvature, last.Before.Curvature, last.After.Curvature) is not ({ } now, { } before, { } after))
        {
            return null;
        }

        return [.. now.Select((curvature, i) => curvature * before[i] / after[i])];
    }

    private sealed record Switch(Equilibrium Before, Equilibrium After);
}
