namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>In °C, psu and m/s.</summary>
internal enum OceanField
{
    Temperature,
    Salinity,
    EastVelocity,
    NorthVelocity,
}

/// <summary>In °C, kg/kg, m, share of the cell, °C and m/s.</summary>
internal enum SurfaceField
{
    AirTemperature,
    Humidity,
    IceThickness,
    IceFraction,
    IceTemperature,
    Rain,
}

/// <summary>
/// All that the next step needs, and the last step's rain and Drake Passage transport. Fields are in the order of
/// <see cref="Mesh.Cell(int, int, int)"/>.
/// </summary>
internal sealed class ClimateState
{
    private const int OceanCells = Mesh.Cells * Mesh.Levels;
    private const int OceanFields = 4;
    private const int SurfaceFields = 6;
    private const int SurfaceStart = OceanFields * OceanCells;

    /// <summary>Every number of the state, for storing it.</summary>
    public double[] Values { get; } = new double[SurfaceStart + SurfaceFields * Mesh.Cells + 1];

    /// <summary>In m³/s.</summary>
    public ref double DrakeTransport => ref Values[^1];

    public Span<double> this[OceanField field] => Values.AsSpan((int)field * OceanCells, OceanCells);

    public Span<double> this[SurfaceField field] => Values.AsSpan(SurfaceStart + (int)field * Mesh.Cells, Mesh.Cells);

    /// <summary>Where a spin-up begins: a uniform ocean at rest under dry air.</summary>
    public static ClimateState Cold(Geography geography)
    {
        const double AirTemperature = 10;
        const double OceanTemperature = 5;

        var state = new ClimateState();
        state[SurfaceField.AirTemperature].Fill(AirTemperature);
        foreach (var (i, j) in Mesh.All)
        {
            for (int k = 1; k <= geography[i, j].Levels; k++)
            {
                state[OceanField.Temperature][Mesh.Cell(i, j, k)] = OceanTemperature;
                state[OceanField.Salinity][Mesh.Cell(i, j, k)] = Constants.ReferenceSalinity;
            }
        }

        return state;
    }
}
