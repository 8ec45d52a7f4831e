namespace CouplingEngine.Numerics.Decisions;

/// <summary>A diagram needs more memory than it may have.</summary>
internal sealed class TooLargeException(string node, string message) : Exception(message)
{
    /// <summary>The most numbers that one solution may hold: half a gigabyte.</summary>
    public const int MostNumbers = 1 << 26;

    /// <summary>The node at which the limit is passed.</summary>
    public string Node { get; } = node;

    /// <summary>The size of a table over <paramref name="scope"/>, if it is within the limit.</summary>
    public static int Check(string node, IReadOnlyCollection<DiscreteVariable> scope, double most = MostNumbers) =>
        DiscreteVariable.Combinations(scope) is var size && size <= most
            ? (int)size
            : throw new TooLargeException(
                node,
                $"'{node}' needs a table of {size:G3} numbers, over {string.Join(", ", scope)}, and there is room for {most:G3}."
            );
}
