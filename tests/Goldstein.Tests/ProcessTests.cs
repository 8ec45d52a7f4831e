using CouplingEngine.Goldstein.Tests.Naive;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;
using CouplingEngine.Plugins.Goldstein.Vectors;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Goldstein.Tests;

/// <summary>Each process by itself.</summary>
public sealed class ProcessTests : IDisposable
{
    private static readonly (int I, int J, int K)[] WetCells =
    [
        .. Mesh.All.SelectMany(c => Enumerable.Range(1, Geography.Present[c.I, c.J].Levels).Select(k => (c.I, c.J, k))),
    ];

    private readonly Arena<PortableLanes> _arena = new();
    private readonly Fields<PortableLanes> _fields;
    private readonly Convection<PortableLanes> _convection;

    public ProcessTests()
    {
        _fields = new(_arena, Runs.Earth);
        _convection = new(_arena, _fields);
    }

    [Fact]
    public void Pointwise_formulae_give_their_check_values()
    {
        Assert.Equal(174.75, Mesh.Thickness[1], 0.005);
        Assert.Equal(4234.52, Mesh.Depth(7.5), 0.005);
        Assert.Equal(184.0511, FixedFields.Insolation(1), 5e-5);
        Assert.Equal(342.1805, Mesh.RowMean(FixedFields.Insolation), 5e-5);
        Assert.Equal(4778279, Runs.Earth.HeatDiffusivity(Math.Sqrt(0.5)), 0.5);
        Assert.Equal(-1.072005, Thermodynamics.Density(10, 35), 5e-7);
        Assert.Equal(0.0145294, FirstLane(Thermodynamics.SaturationOverWater<PortableLanes>(20)), 5e-8);
        Assert.Equal(0.00063976, FirstLane(Thermodynamics.SaturationOverIce<PortableLanes>(-20)), 5e-9);
        Assert.Equal(244.7723, FirstLane(Thermodynamics.OutgoingLongWave<PortableLanes>(15, 0.85)), 5e-5);
        Assert.Equal(-1.89985, FirstLane(Thermodynamics.FreezingPoint<PortableLanes>(34.9)), 5e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_atmosphere_spreads_a_spike_and_keeps_its_total(bool heat)
    {
        var atmosphere = heat
            ? Atmosphere<PortableLanes>.ForHeat(_arena, Runs.Earth)
            : Atmosphere<PortableLanes>.ForMoisture(_arena, Runs.Earth);
        PaddedArray<PortableLanes> x = _arena.Surface((i, j) => (i, j) == (36, 18) ? 1 : 0);
        PaddedArray<PortableLanes> noSource = _arena.Surface();
        for (int step = 0; step < 100; step++)
        {
            atmosphere.Step(x, noSource);
        }

        double[] values = Mesh.Map((i, j) => x.One(At(i, j)));

        Assert.Equal(1, values.Sum(), 1e-12);
        Assert.InRange(values.Max(Math.Abs), 0, 0.1);
    }

    [Fact]
    public void Rivers_deliver_the_rain_that_falls_on_land()
    {
        Array.ForEach(Mesh.All, c => _fields.Humidity.One(At(c.I, c.J)) = 0.004 + 1e-4 * c.I);
        new Rainfall<PortableLanes>(_arena, Runs.Earth, _fields).Step(0);

        double rain = Mesh.Map((i, j) => _fields.Rain.One(At(i, j))).Sum();
        double intoSea = Mesh.Map((i, j) => Geography.Present[i, j].Levels > 0 ? _fields.OceanWater.One(At(i, j)) : 0)
            .Sum();

        Assert.Equal(1, intoSea / rain, 1e-12);
    }

    [Fact]
    public void Without_surface_fluxes_a_uniform_tracer_stays_uniform_and_another_keeps_its_total()
    {
        LoadOceanOf1995(salinity: 35);
        double Total() => WetCells.Average(c => Mesh.Thickness[c.K] * _fields.Temperature.One(At(c.I, c.J, c.K)));
        double before = Total();
        double sample = _fields.Temperature.One(At(10, 18, 1));

        var tracers = new OceanTracers<PortableLanes>(_arena, ClimateParameters.Default, _fields, _convection);
        for (int step = 0; step < 50; step++)
        {
            tracers.Step();
        }

        Assert.NotEqual(sample, _fields.Temperature.One(At(10, 18, 1)), 0.01);
        Assert.Equal(1, Total() / before, 1e-12);
        Assert.All(WetCells, c => Assert.Equal(35, _fields.Salinity.One(At(c.I, c.J, c.K)), 1e-10));
    }

    [Fact]
    public void Isoneutral_mixing_of_salt_at_uniform_temperature_is_the_eddy_flux_alone()
    {
        const double Kappa = 2000;
        const double Sx = 2e-7;
        const double Sy = -1e-7;
        const double Sz = -4e-4;
        var (heat, salt) = NaiveTracers.Isoneutral(
            Kappa,
            10,
            0,
            Sz,
            [(0, Sx), (0, Sx), (0, Sy), (0, Sy), (0, Sx), (0, Sx), (0, Sy), (0, Sy)]
        );

        Assert.Equal(0, heat);
        Assert.Equal(1, salt / (Kappa * (Sx * Sx + Sy * Sy) / (Sz * Sz) * Sz), 1e-12);
    }

    [Fact]
    public void Convection_keeps_heat_and_salt_and_leaves_no_denser_water_above_lighter()
    {
        var random = new Random(1);
        foreach (var (i, j, k) in WetCells)
        {
            _fields.Temperature.One(At(i, j, k)) = 25 * random.NextDouble() - k;
            _fields.Salinity.One(At(i, j, k)) = 34 + 2 * random.NextDouble();
        }

        double[] Content(PaddedArray<PortableLanes> x) =>
            Mesh.Map((i, j) => Enumerable.Range(1, Mesh.Levels).Sum(k => Mesh.Thickness[k] * x.One(At(i, j, k))));
        double Density(int i, int j, int k) =>
            Thermodynamics.Density(_fields.Temperature.One(At(i, j, k)), _fields.Salinity.One(At(i, j, k)));
        double[] before = [.. Content(_fields.Temperature), .. Content(_fields.Salinity)];
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            _convection.Adjust(j);
        }

        double[] after = [.. Content(_fields.Temperature), .. Content(_fields.Salinity)];

        Assert.All(before.Zip(after), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        Assert.All(WetCells.Where(c => c.K > 1), c =>
            Assert.True(Density(c.I, c.J, c.K - 1) <= Density(c.I, c.J, c.K))
        );
    }

    [Fact]
    public void The_streamfunction_satisfies_the_vorticity_balance_and_the_island_condition()
    {
        var random = new Random(2);
        PaddedArray<PortableLanes> east = _arena.Surface((_, _) => random.NextDouble());
        PaddedArray<PortableLanes> north = _arena.Surface((_, _) => random.NextDouble());
        north.Wrap();
        var flow = new BarotropicFlow<PortableLanes>(_arena, Runs.Earth);
        flow.Solve(east, north);

        double Psi(int i, int j) => flow.Streamfunction.One(At(i, j));
        foreach (var (i, j) in Mesh.All.Where(c => Geography.Present.IsWetCorner(c.I, c.J)))
        {
            var w = VorticityStencil.At(Runs.Earth, i, j);
            double alongRow = north.One(At(i + 1, j)) - north.One(At(i, j));
            double curl = alongRow + east.One(At(i, j)) - east.One(At(i, j + 1));
            double zonal = w.Center * Psi(i, j) + w.West * Psi(i - 1, j) + w.East * Psi(i + 1, j);
            double balance = zonal + w.South * Psi(i, j - 1) + w.North * Psi(i, j + 1);
            Assert.Equal(curl, balance, 1e-10);
        }

        Assert.Equal(
            Mesh.Columns * Mesh.RowMean(i => east.One(At(i, Geography.CircumpolarRow))),
            VorticityStencil.AroundAntarctica(Runs.Earth, Psi),
            1e-10
        );
        Assert.Equal(flow.DrakeTransport, Psi(1, 1));
    }

    /// <summary>The fields point into the arena, which must outlive the test.</summary>
    public void Dispose() => GC.KeepAlive(_arena);

    private double FirstLane(PortableLanes value)
    {
        _fields.Rain[0] = value;
        return _fields.Rain.One(0);
    }

    private void LoadOceanOf1995(double salinity)
    {
        ClimateState state = Runs.Shipped();
        foreach (var (i, j, k) in WetCells)
        {
            _fields.Temperature.One(At(i, j, k)) = state[OceanField.Temperature][Mesh.Cell(i, j, k)];
            _fields.Salinity.One(At(i, j, k)) = salinity;
            _fields.East.Velocity.One(At(i, j, k)) = state[OceanField.EastVelocity][Mesh.Cell(i, j, k)];
            _fields.East.Velocity.One(At(0, j, k)) = state[OceanField.EastVelocity][Mesh.Cell(0, j, k)];
            _fields.North.Velocity.One(At(i, j, k)) = state[OceanField.NorthVelocity][Mesh.Cell(i, j, k)];
        }

        for (int j = 1; j <= Mesh.Rows; j++)
        {
            _convection.Refresh(j);
        }
    }
}
