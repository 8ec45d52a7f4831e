using System.Text;

namespace CouplingEngine.GoldsteinData;

/// <summary>
/// Derives the model's relief, basins, rivers and winds from two of the data sets that come with Ferret.
/// </summary>
internal static class GeographyImporter
{
    /// <summary>South of this row, the oceans are one.</summary>
    private const int FirstBasinRow = 9;

    /// <summary>Stands for the gusts that monthly means hide, in m/s.</summary>
    private const double Gustiness = 4;

    /// <param name="datasets">The folder with etopo60.cdf and monthly_navy_winds.cdf.</param>
    public static string Table(string datasets)
    {
        var relief = new Relief(NetCdfFile.Open(Path.Combine(datasets, "etopo60.cdf")));
        var winds = NetCdfFile.Open(Path.Combine(datasets, "monthly_navy_winds.cdf"));
        var grid = new Regridder(winds.Read("FNOCX"), winds.Read("FNOCY"));
        double[] u = winds.Read("UWND");
        double[] v = winds.Read("VWND");
        double StressPerWind(int n) =>
            ClimateParameters.Default.AirDensity
            * Constants.DragCoefficient
            * Math.Sqrt(u[n] * u[n] + v[n] * v[n] + Gustiness * Gustiness);

        bool InBasins((int I, int J) cell) =>
            relief[cell] > 0 && cell.J >= FirstBasinRow && cell != Relief.BeringStrait;
        HashSet<(int, int)> atlantic = Relief.Flood(Relief.InAtlantic, InBasins);
        HashSet<(int, int)> pacific = Relief.Flood(Relief.InPacific, InBasins);
        (int I, int J)[] sea = Array.FindAll(Mesh.All, cell => relief[cell] > 0);

        var table = new StringBuilder(
            """
            # Format 1. Made by tools/GoldsteinData from ETOPO60 (NOAA) and the winds of the US Navy's FNOC, as NOAA/PMEL distributes them; see NOTICE.txt.
            # basin: 0 land, 1 other sea, 2 Atlantic, 3 Pacific.
            i,j,lon_deg,lat_deg,wet_levels,basin,runoff_i,runoff_j,stress_x_Pa,stress_y_Pa,wind_x_m_s,wind_y_m_s

            """
        );
        foreach (var cell in Mesh.All)
        {
            double Mean(Func<int, double> value) =>
                grid.Mean(cell.I, cell.J, point =>
                    Enumerable.Range(0, u.Length / grid.Points).Average(month => value(month * grid.Points + point))
                );

            Basin basin =
                relief[cell] == 0 ? Basin.Land
                : atlantic.Contains(cell) ? Basin.Atlantic
                : pacific.Contains(cell) ? Basin.Pacific
                : Basin.OtherSea;
            var outlet = Nearest(cell, sea);
            table
                .Append(
                    $"{cell.I},{cell.J},{Math.IEEERemainder(Mesh.Longitude(cell.I), 360)},{Mesh.Latitude(cell.J):F2},{relief[cell]},{(int)basin},{outlet.I},{outlet.J},"
                )
                .Append(
                    $"{Mean(n => StressPerWind(n) * u[n]):F6},{Mean(n => StressPerWind(n) * v[n]):F6},{Mean(n => u[n]):F4},{Mean(n => v[n]):F4}\n"
                );
        }

        return table.ToString();
    }

    /// <summary>Along a great circle. Of cells that are equally near, the first.</summary>
    private static (int I, int J) Nearest((int I, int J) from, (int I, int J)[] cells)
    {
        double[] cosines = Array.ConvertAll(cells, to =>
            Mesh.Sine(from.J) * Mesh.Sine(to.J)
            + Mesh.Cosine(from.J) * Mesh.Cosine(to.J) * Math.Cos((to.I - from.I) * Mesh.LongitudeStep)
        );
        double nearest = cosines.Max();
        return cells[Array.FindIndex(cosines, cosine => cosine > nearest - 1e-9)];
    }
}
