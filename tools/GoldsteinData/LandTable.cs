using System.Text;

namespace CouplingEngine.GoldsteinData;

/// <summary>The land in each degree square, from which the report traces coastlines.</summary>
internal static class LandTable
{
    private const int Columns = 360;
    private const int Rows = 180;
    private const int PointsPerDegree = 3;

    public static string Text(string datasets)
    {
        var etopo = NetCdfFile.Open(Path.Combine(datasets, "etopo20.cdf"));
        double[] longitudes = etopo.Read("ETOPO20X1_1081");
        double[] latitudes = etopo.Read("ETOPO20Y");
        double[] height = etopo.Read("ROSE");
        int[] landPoints = new int[Columns * Rows];
        for (int row = 0; row < latitudes.Length; row++)
        {
            // The file repeats its first column at the end.
            for (int column = 0; column < Columns * PointsPerDegree; column++)
            {
                if (height[row * longitudes.Length + column] >= 0)
                {
                    int squareRow = (int)(latitudes[row] + 90);
                    int squareColumn = (int)(longitudes[column] + 180) % Columns;
                    landPoints[squareRow * Columns + squareColumn]++;
                }
            }
        }

        var text = new StringBuilder(
            """
            # Format 1. Made by tools/GoldsteinData from the ETOPO20 relief (NOAA, public domain), as NOAA/PMEL distributes it with Ferret.
            # Of the nine points in each degree square, how many are land. Rows run north from 90 S, and columns east from 180 W.

            """
        );
        foreach (int[] row in landPoints.Chunk(Columns))
        {
            text.AppendJoin("", row).Append('\n');
        }

        return text.ToString();
    }
}
