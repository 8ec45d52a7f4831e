namespace CouplingEngine.Studies.Decide;

/// <summary>A change to the numbers of a diagram, for a sensitivity analysis.</summary>
internal sealed record DiagramVariation
{
    /// <summary>An entry of a table that gives way to <see cref="Replacement"/>.</summary>
    public Formula? ReplacedEntry { get; private init; }

    public double Replacement { get; private init; }

    /// <summary>
    /// Chance nodes to put at their means. A formula or run gets the mean of a node's numbers, and a table is averaged
    /// over its states.
    /// </summary>
    public IReadOnlyCollection<Node> AtMean { get; init; } = [];

    public static DiagramVariation Replacing(Formula entry, double value) =>
        new() { ReplacedEntry = entry, Replacement = value };
}
