namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>
/// Where a cell lies in memory. A row holds 40 values: columns 1 to 36, their periodic copies in 0 and 37, and padding.
/// Rows 0 and 37 lie beyond the poles. A neighbor is thus a fixed offset, and a row is a whole number of vectors.
/// The levels of an ocean row lie together, so that a pass from south to north works in the first-level cache.
/// </summary>
internal static class Layout
{
    /// <summary>The offset to the north in a surface field, and downward in an ocean field.</summary>
    public const int Row = 40;

    /// <summary>The offset to the north in an ocean field.</summary>
    public const int Slab = Row * Mesh.Levels;

    // The range of a surface field that lies between the poles.
    public const int First = Row;
    public const int End = Row * (Mesh.Rows + 1);

    public static int At(int i, int j) => j * Row + i;

    public static int At(int i, int j, int k) => j * Slab + (k - 1) * Row + i;
}
