using System.Globalization;
using CouplingEngine.Contracts;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Goldstein.Tests;

/// <summary>A table of the Fortran model's diagnostics, by step or year.</summary>
internal sealed class ReferenceTable(string name)
{
    private readonly Dictionary<int, double[]> _rows = Rows(name)
        .ToDictionary(row => (int)Number(row[0]), row => Array.ConvertAll(row[2..], Number));

    public static IEnumerable<string[]> Rows(string name) =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Reference", name + ".csv"))
            .Skip(1)
            .Select(line => line.Split(','));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static TimeSeries Co2(string path) =>
        new(
            Rows("co2_paths")
                .Where(row => row[0] == path)
                .Select(row => KeyValuePair.Create((int)Number(row[1]), Number(row[2])))
        );

    public bool Has(int time) => _rows.ContainsKey(time);

    /// <summary>Holds all ten diagnostics to eight digits.</summary>
    public void AssertMatches(int time, ClimateState state)
    {
        double volume = state.Column(OceanField.Temperature, _ => 1);
        double cellArea = Mesh.CellArea / 1e12;
        double[] ice = state[SurfaceField.IceFraction].ToArray();
        (string Name, double Value)[] actual =
        [
            ("air temperature", state.Mean(SurfaceField.AirTemperature)),
            (
                "sea surface temperature",
                state[OceanField.Temperature][..Mesh.Cells].ToArray().Sum()
                    / Geography.Present.Sites.Count(site => site.Levels > 0)
            ),
            ("ocean temperature", state.Column(OceanField.Temperature, t => t) / volume),
            ("salinity", state.Column(OceanField.Salinity, s => s) / volume),
            ("northern ice", ice[(Mesh.Cells / 2)..].Sum() * cellArea),
            ("southern ice", ice[..(Mesh.Cells / 2)].Sum() * cellArea),
            ("overturning", state.AtlanticOverturning() / Constants.Sverdrup),
            ("Drake Passage", state.DrakeTransport / Constants.Sverdrup),
            ("rain", state.Mean(SurfaceField.Rain) * Constants.Year),
            ("ice volume", state.Mean(SurfaceField.IceThickness) * Mesh.Cells * cellArea),
        ];
        foreach (var ((quantity, value), expected) in actual.Zip(_rows[time]))
        {
            Assert.True(
                Math.Abs(value - expected) <= 1e-8 * Math.Abs(expected),
                $"{name}, {time}: {quantity} is {value}, and {expected} in the Fortran model."
            );
        }
    }
}
