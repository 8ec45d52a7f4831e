namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>The ocean's velocity through the east or the north faces, and their shape.</summary>
/// <remarks>East faces are computed in column 0 as well, which saves copying them there.</remarks>
internal sealed class Currents<T>(Arena<T> arena, Face face)
    where T : unmanaged, ILanes<T>
{
    /// <summary>In m/s; zero where the face is closed.</summary>
    public readonly PaddedArray<T> Velocity = arena.Ocean();

    public readonly PaddedArray<T> OpenLevels = arena.Surface((i, j) => face.OpenLevels(i, j), face.Dj);

    // By row: the face's length over the cell's area, and one over the distance between the centers; both in 1/m.
    public readonly double[] LengthPerArea = ByRow(face, j => face.Length(j) / Mesh.CellArea);
    public readonly double[] InverseDistance = ByRow(face, j => 1 / face.Distance(j));

    public Face Face => face;

    private static double[] ByRow(Face face, Func<int, double> value) =>
        [.. Enumerable.Range(0, Mesh.Rows + 1).Select(j => face.Exists(j) ? value(j) : 0)];
}
