namespace CouplingEngine.Studies.SocialCost;

/// <summary>What a unit of loss adds to a social cost, in each period from the pulse's on.</summary>
internal readonly ref struct Discounted<T>
{
    /// <summary>With the growth of the world's consumption per head.</summary>
    public required ReadOnlySpan<T> OfWorld { get; init; }

    /// <summary>By the pure rate alone.</summary>
    public required ReadOnlySpan<double> OfTimeAlone { get; init; }

    /// <summary>η; null for a constant rate.</summary>
    public required double? Aversion { get; init; }
}
