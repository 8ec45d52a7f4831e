namespace CouplingEngine.Studies.Oracles;

/// <summary>Compares arrays by their numbers, so that an oracle can look up its replies by caps or by path.</summary>
internal sealed class ArrayContentComparer : IEqualityComparer<double[]>
{
    public static ArrayContentComparer Instance { get; } = new();

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] numbers) => numbers.Aggregate(0, HashCode.Combine);
}
