namespace CouplingEngine.Numerics.Decisions;

/// <summary>A diagram needs more memory than it may have.</summary>
internal sealed class TooLargeException(string node, string message) : Exception(message)
{
    /// <summary>The most numbers that one solution may hold: half a gigabyte.</summary>
    public const int MaxNumbers = 1 << 26;

    /// <summary>The node at which the memory runs out.</summary>
    public string Node { get; } = node;

    /// <summary>Returns the size of a table over <paramref name="scope"/>, or throws if it does not fit.</summary>
    /// <param name="most">How many numbers there is room for.</param>
    public static int CheckTableSize(string node, IReadOnlyCollection<DiscreteVariable> scope, double most = MaxNumbers)
    {
        double size = DiscreteVariable.CountCombinations(scope);
        if (size > most)
        {
            string variables = string.Join(", ", scope);
            throw new TooLargeException(
                node,
                $"'{node}' needs a table of {size:G3} numbers, over {variables}, and there is room for {most:G3}."
            );
        }

        return (int)size;
    }
}
