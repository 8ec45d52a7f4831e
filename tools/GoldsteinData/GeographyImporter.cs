using System.Text;

namespace CouplingEngine.GoldsteinData;

/// <summary>
/// Derives the model's relief, basins, rivers and winds from two of the data sets that come with Ferret.
/// </summary>
internal static class GeographyImporter
{
    /// <summary>South of this row, the oceans are one.</summary>
    private const int FirstBasinRow = 9;

    private const string Header = """
        # Format 1. Made by tools/GoldsteinData from ETOPO60 (NOAA) and the winds of the US Navy's FNOC, as NOAA/PMEL distributes them; see NOTICE.txt.
        # basin: 0 land, 1 other sea, 2 Atlantic, 3 Pacific.
        i,j,lon_deg,lat_deg,wet_levels,basin,runoff_i,runoff_j,stress_x_Pa,stress_y_Pa,wind_x_m_s,wind_y_m_s

        """;

    /// <param name="datasets">The folder with etopo60.cdf and monthly_navy_winds.cdf.</param>
    public static string Table(string datasets)
    {
        var relief = new Relief(NetCdfFile.Open(Path.Combine(datasets, "etopo60.cdf")));
        var winds = new Winds(NetCdfFile.Open(Path.Combine(datasets, "monthly_navy_winds.cdf")));
        HashSet<(int, int)> atlantic = Relief.Flood(Relief.InAtlantic, IsInBasin);
        HashSet<(int, int)> pacific = Relief.Flood(Relief.InPacific, IsInBasin);
        (int I, int J)[] sea = Array.FindAll(Mesh.All, cell => relief[cell] > 0);

        var table = new StringBuilder(Header);
        foreach (var cell in Mesh.All)
        {
            double longitude = Math.IEEERemainder(Mesh.Longitude(cell.I), 360);
            var outlet = Nearest(cell, sea);
            var stress = winds.MeanStress(cell);
            var wind = winds.MeanWind(cell);
            table.Append($"{cell.I},{cell.J},{longitude},{Mesh.Latitude(cell.J):F2},");
            table.Append($"{relief[cell]},{(int)BasinOf(cell)},{outlet.I},{outlet.J},");
            table.Append($"{stress.X:F6},{stress.Y:F6},{wind.X:F4},{wind.Y:F4}\n");
        }

        return table.ToString();

        bool IsInBasin((int I, int J) cell) =>
            relief[cell] > 0 && cell.J >= FirstBasinRow && cell != Relief.BeringStrait;

        Basin BasinOf((int I, int J) cell) =>
            cell switch
            {
                _ when relief[cell] == 0 => Basin.Land,
                _ when atlantic.Contains(cell) => Basin.Atlantic,
                _ when pacific.Contains(cell) => Basin.Pacific,
                _ => Basin.OtherSea,
            };
    }

    /// <summary>Along a great circle. Of cells that are equally near, the first.</summary>
    private static (int I, int J) Nearest((int I, int J) from, (int I, int J)[] cells)
    {
        double[] cosines = Array.ConvertAll(cells, to => CosineOfDistance(from, to));
        double nearest = cosines.Max();
        return cells[Array.FindIndex(cosines, cosine => cosine > nearest - 1e-9)];
    }

    /// <summary>The spherical law of cosines.</summary>
    private static double CosineOfDistance((int I, int J) from, (int I, int J) to)
    {
        double longitudes = (to.I - from.I) * Mesh.LongitudeStep;
        return Mesh.Sine(from.J) * Mesh.Sine(to.J) + Mesh.Cosine(from.J) * Mesh.Cosine(to.J) * Math.Cos(longitudes);
    }
}
