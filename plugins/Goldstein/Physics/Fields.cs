namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>What the processes share: the state of the climate, and what one process hands to another within a step.</summary>
internal sealed class Fields<T>(Arena<T> arena, FixedFields earth)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The number of wet levels: 0 on land and in the padding.</summary>
    public readonly PaddedArray<T> Levels = arena.Surface((i, j) => earth.Geography[i, j].Levels);

    /// <summary>°C, psu, and the kg/m³ that follow from them. Dry cells hold zeros.</summary>
    public readonly PaddedArray<T> Temperature = arena.Ocean(),
        Salinity = arena.Ocean(),
        Density = arena.Ocean();

    public readonly Currents<T> East = new(arena, earth.East),
        North = new(arena, earth.North);

    /// <summary>°C and kg/kg.</summary>
    public readonly PaddedArray<T> AirTemperature = arena.Surface(),
        Humidity = arena.Surface();

    /// <summary>Volume per cell area in m, share of the cell, and surface temperature in °C.</summary>
    public readonly PaddedArray<T> IceThickness = arena.Surface(),
        IceFraction = arena.Surface(),
        IceTemperature = arena.Surface();

    /// <summary>In m/s.</summary>
    public readonly PaddedArray<T> Rain = arena.Surface();

    /// <summary>The rates of change, per second, that the surface exchange gives to the air and the ice.</summary>
    public readonly PaddedArray<T> AirWarming = arena.Surface(),
        AirMoistening = arena.Surface(),
        IceThickening = arena.Surface(),
        IceSpreading = arena.Surface();

    /// <summary>Into the ocean: heat in W/m², fresh water in m/s.</summary>
    public readonly PaddedArray<T> OceanHeat = arena.Surface(),
        OceanWater = arena.Surface();

    /// <summary>For the lanes that begin at each place of a surface field, the wet levels of the deepest. Below them there is nothing to compute.</summary>
    public readonly int[] Deepest =
    [
        .. Enumerable
            .Range(0, Layout.End)
            .Select(c => Math.DivRem(c, Layout.Row))
            .Select(cell =>
                Enumerable
                    .Range(cell.Remainder, T.Count)
                    .Max(i => i > Mesh.Columns ? 0 : earth.Geography[i, cell.Quotient].Levels)
            ),
    ];
}

/// <summary>The ocean's velocity through the east or the north faces, and their shape.</summary>
/// <remarks>East faces are computed in column 0 as well, which saves copying them there.</remarks>
internal sealed class Currents<T>(Arena<T> arena, Face face)
    where T : unmanaged, ILanes<T>
{
    /// <summary>In m/s; zero where the face is closed.</summary>
    public readonly PaddedArray<T> Velocity = arena.Ocean();

    public readonly PaddedArray<T> OpenLevels = arena.Surface((i, j) => face.OpenLevels(i, j), face.Dj);

    /// <summary>By row: the face's length over the cell's area, and one over the distance between the centers; both in 1/m.</summary>
    public readonly double[] LengthPerArea = ByRow(face, j => face.Length(j) / Mesh.CellArea),
        InverseDistance = ByRow(face, j => 1 / face.Distance(j));

    public Face Face => face;

    private static double[] ByRow(Face face, Func<int, double> value) =>
        [.. Enumerable.Range(0, Mesh.Rows + 1).Select(j => face.Exists(j) ? value(j) : 0)];
}
