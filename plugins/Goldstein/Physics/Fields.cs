namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// What the processes share: the state of the climate, and what one process hands to another within a step.
/// </summary>
internal sealed class Fields<T>(Arena<T> arena, FixedFields earth)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The number of wet levels: 0 on land and in the padding.</summary>
    public readonly PaddedArray<T> Levels = arena.Surface((i, j) => earth.Geography[i, j].Levels);

    // °C, psu, and the kg/m³ that follow from them. Dry cells hold zeros.
    public readonly PaddedArray<T> Temperature = arena.Ocean();
    public readonly PaddedArray<T> Salinity = arena.Ocean();
    public readonly PaddedArray<T> Density = arena.Ocean();

    public readonly Currents<T> East = new(arena, earth.East);
    public readonly Currents<T> North = new(arena, earth.North);

    // °C and kg/kg.
    public readonly PaddedArray<T> AirTemperature = arena.Surface();
    public readonly PaddedArray<T> Humidity = arena.Surface();

    // Volume per cell area in m, share of the cell, and surface temperature in °C.
    public readonly PaddedArray<T> IceThickness = arena.Surface();
    public readonly PaddedArray<T> IceFraction = arena.Surface();
    public readonly PaddedArray<T> IceTemperature = arena.Surface();

    /// <summary>In m/s.</summary>
    public readonly PaddedArray<T> Rain = arena.Surface();

    // The rates of change, per second, that the surface exchange gives to the air and the ice.
    public readonly PaddedArray<T> AirWarming = arena.Surface();
    public readonly PaddedArray<T> AirMoistening = arena.Surface();
    public readonly PaddedArray<T> IceThickening = arena.Surface();
    public readonly PaddedArray<T> IceSpreading = arena.Surface();

    // Into the ocean: heat in W/m², fresh water in m/s.
    public readonly PaddedArray<T> OceanHeat = arena.Surface();
    public readonly PaddedArray<T> OceanWater = arena.Surface();

    /// <summary>
    /// For the lanes that begin at each place of a surface field, the wet levels of the deepest. Below them there is
    /// nothing to compute.
    /// </summary>
    public readonly int[] Deepest = [.. Enumerable.Range(0, Layout.End).Select(place => DeepestFrom(place, earth))];

    private static int DeepestFrom(int place, FixedFields earth)
    {
        var (j, firstColumn) = Math.DivRem(place, Layout.Row);
        return Enumerable.Range(firstColumn, T.Count).Max(i => i > Mesh.Columns ? 0 : earth.Geography[i, j].Levels);
    }
}
