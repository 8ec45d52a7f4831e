namespace CouplingEngine.Plugins.Impacts;

/// <summary>
/// How each cell of a grid responds to the global mean warming, as <c>Data/patterns.csv</c> gives it.
/// </summary>
/// <param name="Cells">In the grid's order.</param>
internal sealed record ClimatePatterns(Grid Grid, CellPattern[] Cells)
{
    private static readonly Lazy<ClimatePatterns> LazyEmbedded = new(ReadEmbedded);

    public static ClimatePatterns Embedded => LazyEmbedded.Value;

    private static ClimatePatterns ReadEmbedded()
    {
        CellPattern[] cells = [.. EmbeddedTable.Read("patterns.csv").Skip(1).Select(ParseCell)];

        // The table has only western and southern edges. The last column closes the circle, and the last row ends at
        // the pole.
        double[] longitudeEdges = [.. cells.Select(cell => cell.West).Distinct(), cells[0].West + 360];
        double[] latitudeEdges = [.. cells.Select(cell => cell.South).Distinct(), 90];
        double[] landShares = Array.ConvertAll(cells, cell => cell.LandShare);
        return new ClimatePatterns(new Grid(longitudeEdges, latitudeEdges, landShares), cells);
    }

    private static CellPattern ParseCell(string[] row)
    {
        double[] columns = EmbeddedTable.Parse<double>(row);
        return new CellPattern(
            West: columns[0],
            South: columns[1],
            LandShare: columns[2],
            WarmingPerKelvin: columns[3],
            Rainfall: columns[4],
            RainfallPerKelvin: columns[5]
        );
    }
}

/// <summary>
/// One cell's response. Edges are in degrees, rainfall is in m/yr, and a kelvin is one of mean warming.
/// </summary>
internal sealed record CellPattern(
    double West,
    double South,
    double LandShare,
    double WarmingPerKelvin,
    double Rainfall,
    double RainfallPerKelvin
)
{
    public double RainfallAt(double meanWarming) => Math.Max(Rainfall + RainfallPerKelvin * meanWarming, 0);
}
