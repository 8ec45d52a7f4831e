namespace CouplingEngine.Studies.Games;

/// <summary>The players that act as one. With fewer than two, everyone plays alone.</summary>
/// <param name="Members">Their positions among the game's players, ascending.</param>
internal sealed record Coalition(int[] Members)
{
    public static Coalition None { get; } = new([]);

    /// <summary>Whether it changes the game.</summary>
    public bool IsFormed => Members.Length > 1;

    /// <summary>The coalition that has player n where bit n is set.</summary>
    public static Coalition FromBits(int bits) =>
        new([.. Enumerable.Range(0, 31).Where(player => (bits >> player & 1) == 1)]);

    public bool Contains(int player) => Members.Contains(player);

    /// <summary>The coalition after a member leaves, or an outsider joins.</summary>
    public Coalition AfterSwitchOf(int player) =>
        new(Contains(player) ? [.. Members.Except([player])] : [.. Members.Append(player).Order()]);

    /// <summary>Those who decide together: the coalition, and each other player by itself.</summary>
    public int[][] Sides(int playerCount)
    {
        int[][] alone = [.. Enumerable.Range(0, playerCount).Except(Members).Select(player => new[] { player })];
        return Members.Length > 0 ? [Members, .. alone] : alone;
    }
}
