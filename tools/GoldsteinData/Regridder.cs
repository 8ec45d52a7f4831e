namespace CouplingEngine.GoldsteinData;

/// <summary>
/// Averages a regular longitude-latitude grid onto the model's. Each source value holds for a box one step wide.
/// </summary>
internal sealed class Regridder(double[] longitudes, double[] latitudes)
{
    public int Points => longitudes.Length * latitudes.Length;

    /// <summary>The mean over a cell, weighted by area, of a value at each source point.</summary>
    public double Mean(int i, int j, Func<int, double> value)
    {
        double sum = 0;
        double area = 0;
        for (int row = 0; row < latitudes.Length; row++)
        {
            double height = OverlapInSine(row, j);
            for (int column = 0; column < longitudes.Length && height > 0; column++)
            {
                double weight = height * OverlapInLongitude(column, i);
                sum += weight > 0 ? weight * value(row * longitudes.Length + column) : 0;
                area += weight;
            }
        }

        return sum / area;
    }

    private double OverlapInSine(int row, int j)
    {
        double Edge(double side) =>
            double.SinPi(Math.Clamp(latitudes[row] + side * (latitudes[1] - latitudes[0]), -90, 90) / 180);
        return Overlap(Edge(-0.5), Edge(0.5), Mesh.Sine(j - 0.5), Mesh.Sine(j + 0.5));
    }

    private double OverlapInLongitude(int column, int i)
    {
        const double HalfCell = 180.0 / Mesh.Columns;
        double offset = Math.IEEERemainder(longitudes[column] - Mesh.Longitude(i), 360);
        double halfBox = (longitudes[1] - longitudes[0]) / 2;
        return Overlap(offset - halfBox, offset + halfBox, -HalfCell, HalfCell);
    }

    private static double Overlap(double from, double to, double otherFrom, double otherTo) =>
        Math.Max(0, Math.Min(to, otherTo) - Math.Max(from, otherFrom));
}
