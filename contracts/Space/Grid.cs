namespace CouplingEngine.Contracts;

/// <summary>
/// A longitude-latitude grid over the globe. Cell <c>row × Columns + column</c> counts columns eastward and rows
/// from the south. Immutable.
/// </summary>
public sealed class Grid
{
    private readonly double[] _longitudeEdges;
    private readonly double[] _latitudeEdges;
    private readonly double[] _areaShares;
    private readonly double[] _landShares;

    /// <summary>Creates a grid.</summary>
    /// <param name="longitudeEdges">Degrees east, ascending; one more than there are columns.</param>
    /// <param name="latitudeEdges">Degrees north, ascending; one more than there are rows.</param>
    /// <param name="landShares">The share of each cell that is land; empty if unknown.</param>
    public Grid(
        ReadOnlySpan<double> longitudeEdges,
        ReadOnlySpan<double> latitudeEdges,
        ReadOnlySpan<double> landShares
    )
    {
        _longitudeEdges = CopyAscending(longitudeEdges, nameof(longitudeEdges));
        _latitudeEdges = CopyAscending(latitudeEdges, nameof(latitudeEdges));
        if (!landShares.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(landShares.Length, Cells, nameof(landShares));
        }

        _landShares = landShares.ToArray();
        _areaShares = new double[Cells];
        for (int cell = 0; cell < Cells; cell++)
        {
            _areaShares[cell] = AreaShareOf(cell);
        }
    }

    /// <summary>The number of cells from west to east.</summary>
    public int Columns => _longitudeEdges.Length - 1;

    /// <summary>The number of cells from south to north.</summary>
    public int Rows => _latitudeEdges.Length - 1;

    /// <summary>The number of cells.</summary>
    public int Cells => Columns * Rows;

    /// <summary>The edges of the columns, in degrees east.</summary>
    public ReadOnlySpan<double> LongitudeEdges => _longitudeEdges;

    /// <summary>The edges of the rows, in degrees north.</summary>
    public ReadOnlySpan<double> LatitudeEdges => _latitudeEdges;

    /// <summary>Each cell's share of the area of the globe.</summary>
    public ReadOnlySpan<double> AreaShares => _areaShares;

    /// <summary>The share of each cell that is land; empty if unknown.</summary>
    public ReadOnlySpan<double> LandShares => _landShares;

    /// <summary>The middle of a column, in degrees east.</summary>
    public double Longitude(int column) => (_longitudeEdges[column] + _longitudeEdges[column + 1]) / 2;

    /// <summary>The latitude that halves the area of a row, in degrees north.</summary>
    public double Latitude(int row)
    {
        double middleSine = (SineOfEdge(row) + SineOfEdge(row + 1)) / 2;
        return 180 * double.AsinPi(middleSine);
    }

    private double AreaShareOf(int cell)
    {
        var (row, column) = Math.DivRem(cell, Columns);
        double rowShare = (SineOfEdge(row + 1) - SineOfEdge(row)) / 2;
        double degreesWide = _longitudeEdges[column + 1] - _longitudeEdges[column];
        return rowShare * degreesWide / 360;
    }

    /// <summary>
    /// The sine of an edge's latitude. The area between two latitudes is in proportion to the difference of their
    /// sines.
    /// </summary>
    private double SineOfEdge(int edge) => double.SinPi(_latitudeEdges[edge] / 180);

    private static double[] CopyAscending(ReadOnlySpan<double> edges, string parameterName)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(edges.Length, 2, parameterName);
        for (int i = 1; i < edges.Length; i++)
        {
            bool ascends = edges[i] > edges[i - 1]; // False for NaN too.
            if (!ascends)
            {
                throw new ArgumentException("Edges must ascend.", parameterName);
            }
        }

        return edges.ToArray();
    }
}
