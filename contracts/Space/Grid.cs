namespace CouplingEngine.Contracts;

/// <summary>
/// A longitude-latitude grid over the globe. Cell <c>row × Columns + column</c> counts columns eastward and rows
/// from the south. Immutable.
/// </summary>
public sealed class Grid
{
    private readonly double[] _longitudeEdges,
        _latitudeEdges,
        _areaShares,
        _landShares;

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
        _longitudeEdges = Ascending(longitudeEdges, nameof(longitudeEdges));
        _latitudeEdges = Ascending(latitudeEdges, nameof(latitudeEdges));
        if (!landShares.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(landShares.Length, Cells, nameof(landShares));
        }

        _landShares = landShares.ToArray();
        _areaShares = new double[Cells];
        for (int cell = 0; cell < Cells; cell++)
        {
            var (row, column) = Math.DivRem(cell, Columns);
            double band = double.SinPi(latitudeEdges[row + 1] / 180) - double.SinPi(latitudeEdges[row] / 180);
            _areaShares[cell] = band / 2 * (longitudeEdges[column + 1] - longitudeEdges[column]) / 360;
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
    public double Latitude(int row) =>
        180
        * double.AsinPi((double.SinPi(_latitudeEdges[row] / 180) + double.SinPi(_latitudeEdges[row + 1] / 180)) / 2);

    private static double[] Ascending(ReadOnlySpan<double> edges, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(edges.Length, 2, name);
        for (int i = 1; i < edges.Length; i++)
        {
            if (!(edges[i] > edges[i - 1]))
            {
                throw new ArgumentException("Edges must ascend.", name);
            }
        }

        return edges.ToArray();
    }
}
