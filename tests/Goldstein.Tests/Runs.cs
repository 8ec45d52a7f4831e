using CouplingEngine.Goldstein.Tests.Naive;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;
using CouplingEngine.Plugins.Goldstein.Vectors;

namespace CouplingEngine.Goldstein.Tests;

/// <summary>Models and states that several tests start from.</summary>
internal static class Runs
{
    public static readonly FixedFields Earth = new(Geography.Present, ClimateParameters.Default);

    public static ClimateState Cold => ClimateState.Cold(Geography.Present);

    /// <summary>A copy of a shipped state.</summary>
    public static ClimateState Shipped(int year = ObservedCo2.PolicyStart) =>
        StateLibrary.Shipped(ClimateParameters.Default, year)
        ?? throw new InvalidOperationException(
            $"The state of {year} is out of date. Make it again with tools/GoldsteinData."
        );

    public static Climate Start(string version, ClimateState state, FixedFields? earth = null)
    {
        earth ??= Earth;
        Climate climate = version switch
        {
            "naive" => new NaiveClimate(earth),
            "wide" => new Climate<WideLanes>(earth),
            "portable" => new Climate<PortableLanes>(earth),
            _ => Climate.Create(earth.Parameters),
        };
        climate.Load(state);
        return climate;
    }

    /// <summary>Takes some steps, and gives the state after them.</summary>
    public static ClimateState After(this Climate climate, int steps, double forcing = 0)
    {
        for (int step = 0; step < steps; step++)
        {
            climate.Step(forcing);
        }

        var state = new ClimateState();
        climate.CopyTo(state);
        return state;
    }

    /// <summary>The integral over the ocean's depth, as a mean over the globe.</summary>
    public static double Column(this ClimateState state, OceanField field, Func<double, double> value) =>
        Mesh.All.Average(cell =>
            Enumerable
                .Range(1, Geography.Present[cell.I, cell.J].Levels)
                .Sum(k => Mesh.Thickness[k] * value(state[field][Mesh.Cell(cell.I, cell.J, k)]))
        );

    /// <summary>Holds every field to a tolerance relative to its largest value.</summary>
    public static void AssertClose(ClimateState expected, ClimateState actual, double tolerance)
    {
        void Compare(Enum field, double[] a, double[] b)
        {
            double error = a.Zip(b, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max);
            Assert.True(error <= tolerance * a.Max(Math.Abs), $"{field} differs by {error}.");
        }

        foreach (OceanField field in Enum.GetValues<OceanField>())
        {
            Compare(field, expected[field].ToArray(), actual[field].ToArray());
        }

        foreach (SurfaceField field in Enum.GetValues<SurfaceField>())
        {
            Compare(field, expected[field].ToArray(), actual[field].ToArray());
        }
    }
}
