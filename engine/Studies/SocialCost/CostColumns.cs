namespace CouplingEngine.Studies.SocialCost;

/// <summary>The places of one social cost and of its parts, in the row of a study's results.</summary>
/// <param name="Parts">The discounted losses that sum to it, one for each period from the pulse on.</param>
internal sealed record CostColumns(int Total, Range Parts)
{
    public int[] BySector { get; init; } = [];

    /// <summary>Empty without a dimension.</summary>
    public Range ByLabel { get; init; }

    /// <summary>For each sector, its labels.</summary>
    public Range[] BySectorAndLabel { get; init; } = [];

    /// <summary>What the fall of the world's consumption costs beyond the sum of the parts.</summary>
    public int? Unexplained { get; init; }

    /// <summary>
    /// For Ramsey's rule, the draw's weight in the certainty equivalent. That weight times each of
    /// <see cref="TotalAndSectors"/> follows it.
    /// </summary>
    public int? CertaintyWeight { get; init; }

    public bool HasSectors => BySector.Length > 0;

    public int[] TotalAndSectors => field ??= [Total, .. BySector];
}
