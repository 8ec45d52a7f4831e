using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>Rain, its latent heat, the air's loss to space, and the rivers that take rain on land to the sea.</summary>
internal sealed class Rainfall<T>(Arena<T> arena, FixedFields earth, Fields<T> fields)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Latent heat less the loss to space, in W/m².</summary>
    public readonly PaddedArray<T> AirHeat = arena.Surface();

    private readonly PaddedArray<T> _transfer = ToPadded(arena, earth.FreshwaterTransfer());

    private readonly (int Land, int Outlet)[] _rivers =
    [
        .. from cell in Mesh.All
        let site = earth.Geography[cell.I, cell.J]
        where site.Levels == 0
        select (At(cell.I, cell.J), At(site.Outlet.I, site.Outlet.J)),
    ];

    /// <summary>
    /// Removes excess moisture from the air, and starts the ocean's fresh water flux with rain, rivers and the
    /// Atlantic-Pacific transfer.
    /// </summary>
    /// <param name="forcing">Of CO2 and all other agents, in W/m².</param>
    [MethodImpl(Kernel.Options)]
    public void Step(double forcing)
    {
        ClimateParameters parameters = earth.Parameters;
        T rainPerHumidity = parameters.AirDensity * parameters.MoistureDepth / (parameters.WaterDensity * TimeStep);
        T latentHeat = parameters.WaterDensity * Vaporization;
        for (nint c = First; c < End; c += T.Count)
        {
            T air = fields.AirTemperature[c];
            T saturation = Thermodynamics.SaturationOverWater(air);
            T humidity = T.Min(parameters.RainHumidity * saturation, fields.Humidity[c]);
            T rain = rainPerHumidity * (fields.Humidity[c] - humidity);

            fields.Humidity[c] = humidity;
            fields.Rain[c] = rain;
            fields.OceanWater[c] = rain + _transfer[c];
            AirHeat[c] = latentHeat * rain - Thermodynamics.OutgoingLongWave(air, humidity / saturation) + forcing;
        }

        foreach (var (land, outlet) in _rivers)
        {
            fields.OceanWater.One(outlet) += fields.Rain.One(land);
        }
    }

    private static PaddedArray<T> ToPadded(Arena<T> arena, double[] map) =>
        arena.Surface((i, j) => map[Mesh.Cell(i, j)]);
}
