using CouplingEngine.Goldstein.Tests.Naive;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests;

/// <summary>The conservation laws of the coupled model.</summary>
public sealed class BudgetTests
{
    private static readonly ClimateParameters Parameters = ClimateParameters.Default;

    [Theory]
    [InlineData("naive")]
    [InlineData("fast")]
    public void Heat_changes_by_the_radiation_at_the_top_of_the_atmosphere_alone(string version)
    {
        const double Forcing = 8;
        ClimateState before = Runs.Shipped();
        Climate climate = Runs.Start(version, before);
        for (int step = 0; step < 100; step++)
        {
            ClimateState after = climate.After(1, Forcing);

            // Of some 5e10 J/m² in store.
            Assert.Equal(TimeStep * (NetRadiation(before) + Forcing), Heat(after) - Heat(before), 1e-3);
            before = after;
        }
    }

    [Fact]
    public void Water_is_conserved_while_ice_forms()
    {
        ClimateState end = Runs.Start("fast", Runs.Cold).After(10 * StepsPerYear);

        Assert.True(end.IceArea() > 0);
        Assert.Equal(Water(Runs.Cold), Water(end), 1e-9);
    }

    [Fact]
    public void Water_is_conserved_while_ice_melts_away()
    {
        ClimateState start = Runs.Shipped();
        ClimateState end = Runs.Start("fast", start).After(30 * StepsPerYear, forcing: 15);

        Assert.True(end[SurfaceField.IceFraction].Count(0.0) > start[SurfaceField.IceFraction].Count(0.0));
        Assert.Equal(Water(start), Water(end), 1e-9);
    }

    [Fact]
    public void The_transfer_takes_from_the_Atlantic_what_it_gives_to_the_Pacific()
    {
        double[] gain = Runs.Earth.FreshwaterTransfer();
        double Into(Basin basin) =>
            gain.Where((_, cell) => Geography.Present.Sites[cell].Basin == basin).Sum() * Mesh.CellArea / Sverdrup;

        Assert.Equal(-0.32, Into(Basin.Atlantic), 1e-12);
        Assert.Equal(0.32, Into(Basin.Pacific), 1e-12);
        Assert.Equal(0, gain.Sum() * Mesh.CellArea / Sverdrup, 1e-12);
    }

    [Fact]
    public void No_water_crosses_the_surface_or_a_circle_of_latitude()
    {
        ClimateState state = Runs.Start("fast", Runs.Shipped()).After(StepsPerYear);
        double Transport(Face face, int i, int j)
        {
            if (!face.Exists(j))
            {
                return 0;
            }

            OceanField velocity = face.IsEast ? OceanField.EastVelocity : OceanField.NorthVelocity;
            double depthIntegral = Enumerable
                .Range(1, Mesh.Levels)
                .Sum(k => Mesh.Thickness[k] * state[velocity][Mesh.Cell(i, j, k)]);
            return face.Length(j) * depthIntegral;
        }

        // In m³/s, where currents carry 1e7.
        Face east = Runs.Earth.East;
        Face north = Runs.Earth.North;
        double NetOutflow(int i, int j)
        {
            double eastward = Transport(east, i, j) - Transport(east, i - 1, j);
            return eastward + Transport(north, i, j) - Transport(north, i, j - 1);
        }

        Assert.All(Mesh.All, cell => Assert.Equal(0, NetOutflow(cell.I, cell.J), 1e-4));
        Assert.All(Enumerable.Range(1, Mesh.Rows), j =>
            Assert.Equal(0, Mesh.Columns * Mesh.RowMean(i => Transport(north, i, j)), 1e-4)
        );
    }

    [Fact]
    public void A_layered_ocean_without_wind_stays_at_rest_over_any_relief()
    {
        var calm = new FixedFields(Geography.Present, Parameters with { WindStressScale = 0 });
        ClimateState start = Runs.Cold;
        foreach (var (i, j) in Mesh.All)
        {
            for (int k = 1; k <= Geography.Present[i, j].Levels; k++)
            {
                start[OceanField.Temperature][Mesh.Cell(i, j, k)] = 20 - 2 * k;
            }
        }

        ClimateState end = Runs.Start("fast", start, calm).After(1);

        Assert.All<double>([.. end[OceanField.EastVelocity], .. end[OceanField.NorthVelocity]], velocity =>
            Assert.Equal(0, velocity, 1e-15)
        );
    }

    [Fact]
    public void A_resumed_run_is_identical_to_one_that_never_stopped()
    {
        Climate unbroken = Runs.Start("fast", Runs.Shipped());
        Climate used = Runs.Start("fast", Runs.Cold);
        ClimateState snapshot = unbroken.After(150, forcing: 3);
        used.After(7);
        used.Load(snapshot);

        double[] expected = unbroken.After(150, forcing: 4).Values;

        Assert.Equal(expected, Runs.Start("fast", snapshot).After(150, forcing: 4).Values);
        Assert.Equal(expected, used.After(150, forcing: 4).Values);
    }

    private static double Heat(ClimateState state)
    {
        double sensible = Parameters.AirHeatCapacity * Parameters.HeatDepth * state.Mean(SurfaceField.AirTemperature);
        double latent = Vaporization * Parameters.MoistureDepth * state.Mean(SurfaceField.Humidity);
        double toMeltIce = IceDensity * Fusion * state.Mean(SurfaceField.IceThickness);
        double ocean = Parameters.WaterDensity * WaterHeatCapacity * state.Column(OceanField.Temperature, t => t);
        return Parameters.AirDensity * (sensible + latent) - toMeltIce + ocean;
    }

    private static double Water(ClimateState state)
    {
        double vapor = Parameters.AirDensity * Parameters.MoistureDepth * state.Mean(SurfaceField.Humidity);
        double ice = IceDensity * state.Mean(SurfaceField.IceThickness);
        double takenFromOcean = state.Column(OceanField.Salinity, s => s / ReferenceSalinity - 1);
        return (vapor + ice) / Parameters.WaterDensity - takenFromOcean;
    }

    private static double NetRadiation(ClimateState state) => Mesh.Map((i, j) => NetRadiation(state, i, j)).Average();

    private static double NetRadiation(ClimateState state, int i, int j)
    {
        int cell = Mesh.Cell(i, j);
        double air = state[SurfaceField.AirTemperature][cell];
        double ice = state[SurfaceField.IceFraction][cell];
        double albedo = (1 - ice) * FixedFields.Albedo(j) + ice * NaiveSurface.IceAlbedo(air);
        double relativeHumidity = state[SurfaceField.Humidity][cell] / NaiveSurface.OverWater(air);
        double outgoing = NaiveSurface.Outgoing(air, Math.Min(relativeHumidity, Parameters.RainHumidity));
        return FixedFields.Insolation(j) * (1 - albedo) - outgoing;
    }
}
