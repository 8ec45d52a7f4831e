using System.Text;
using CouplingEngine.Contracts;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.GoldsteinData;

/// <summary>
/// Regresses each cell's change since 1995 on the mean warming, through the origin, over a run in which CO2 rises for
/// 200 years.
/// </summary>
internal static class PatternFit
{
    /// <summary>In ppm: a straight line close to the DICE-99 path.</summary>
    private static readonly TimeSeries Co2 = new([new(1995, 360), new(2195, 780)]);

    public static string Table()
    {
        ClimateState start = StateLibrary.Shared.At(
            ClimateParameters.Default,
            ObservedCo2.PolicyStart,
            (_, _) => { },
            CancellationToken.None
        );
        var simulation = new Simulation(ClimateParameters.Default);
        simulation.Load(start);

        // The sums over the years of the mean warming times each change, and times itself.
        double[] warming = new double[Mesh.Cells];
        double[] rain = new double[Mesh.Cells];
        double squares = 0;
        for (int year = Co2.Years[0]; year < Co2.Years[^1]; year++)
        {
            simulation.RunYear(year, new Drivers(Co2[year]), new Drivers(Co2[year + 1]));
            double mean = simulation.State.Mean(SurfaceField.AirTemperature) - start.Mean(SurfaceField.AirTemperature);
            squares += mean * mean;
            for (int cell = 0; cell < Mesh.Cells; cell++)
            {
                warming[cell] += mean * Change(SurfaceField.AirTemperature, cell);
                rain[cell] += mean * Change(SurfaceField.Rain, cell);
            }
        }

        var table = new StringBuilder(
            """
            # Format 1. Made by tools/GoldsteinData from climate.goldstein, whose coasts derive from ETOPO60 (NOAA).
            # Cells of equal area, from west to east and then from south to north.
            west_deg,south_deg,land_share,warming_K_per_K,rainfall_m_per_yr,rainfall_m_per_yr_per_K

            """
        );
        Grid grid = Geography.Present.ToGrid();
        for (int cell = 0; cell < Mesh.Cells; cell++)
        {
            var (row, column) = Math.DivRem(cell, grid.Columns);
            double warmingPerKelvin = warming[cell] / squares;
            double yearlyRain = start[SurfaceField.Rain][cell] * Constants.Year;
            double yearlyRainPerKelvin = rain[cell] / squares * Constants.Year;
            table.Append($"{grid.LongitudeEdges[column]},{grid.LatitudeEdges[row]:F13},{grid.LandShares[cell]},");
            table.Append($"{warmingPerKelvin:F6},{yearlyRain:F6},{yearlyRainPerKelvin:F6}\n");
        }

        return table.ToString();

        double Change(SurfaceField field, int cell) => simulation.State[field][cell] - start[field][cell];
    }
}
