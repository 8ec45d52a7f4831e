namespace CouplingEngine.Studies.Games;

/// <summary>
/// Whether a coalition lasts (d'Aspremont et al. 1983), from what each player gains by being in it. A gain within its
/// error counts as none, and nobody moves for that.
/// </summary>
/// <param name="Gains">For each player, how much better off it is as a member than as an outsider.</param>
/// <param name="Errors">An estimate of the error of each.</param>
internal sealed record CoalitionStability(Coalition Coalition, double[] Gains, double[] Errors)
{
    /// <summary>What results call each of the <see cref="Verdicts"/>.</summary>
    public static readonly string[] VerdictNames = ["internally_stable", "externally_stable", "stable_with_transfers"];

    /// <summary>The members that gain by leaving.</summary>
    public int[] Leavers => [.. Coalition.Members.Where(member => Gains[member] < -Errors[member])];

    /// <summary>The outsiders that gain by joining.</summary>
    public int[] Joiners =>
        [.. Players.Except(Coalition.Members).Where(outsider => Gains[outsider] > Errors[outsider])];

    /// <summary>The players whose gain is within its error, so that its sign is not known.</summary>
    public int[] Undecided =>
        [.. Players.Where(player => Errors[player] > 0 && Math.Abs(Gains[player]) <= Errors[player])];

    public bool IsInternallyStable => Leavers.Length == 0;

    public bool IsExternallyStable => Joiners.Length == 0;

    public bool IsStable => IsInternallyStable && IsExternallyStable;

    /// <summary>Whether transfers among the members could keep all of them in (Carraro et al. 2006).</summary>
    public bool IsStableWithTransfers => Coalition.Members.Sum(member => Gains[member] + Errors[member]) >= 0;

    /// <summary>"yes" or "no" for each of the <see cref="VerdictNames"/>.</summary>
    public string[] Verdicts =>
        Array.ConvertAll([IsInternallyStable, IsExternallyStable, IsStableWithTransfers], holds =>
            holds ? "yes" : "no"
        );

    private IEnumerable<int> Players => Enumerable.Range(0, Gains.Length);

    /// <param name="afterSwitch">For each player, the equilibrium after it alone has left or joined.</param>
    public static CoalitionStability Of(Game game, Equilibrium equilibrium, IReadOnlyList<Equilibrium> afterSwitch)
    {
        double[] gains = new double[game.PlayerCount];
        double[] errors = new double[game.PlayerCount];
        foreach (var (player, other) in afterSwitch.Index())
        {
            // A coalition of one is none, so nothing changes for its member.
            if (!equilibrium.Coalition.IsFormed && !other.Coalition.IsFormed)
            {
                continue;
            }

            double gainOfStaying = -game.Sign * (equilibrium.Payoffs[player] - other.Payoffs[player]);
            gains[player] = equilibrium.Coalition.Contains(player) ? gainOfStaying : -gainOfStaying;
            errors[player] =
                equilibrium.PayoffError + other.PayoffError + equilibrium.SlopeError * Math.Abs(gainOfStaying);
        }

        return new CoalitionStability(equilibrium.Coalition, gains, errors);
    }
}
