using System.Globalization;

namespace CouplingEngine.Plugins.Goldstein.Earth;

internal enum Basin
{
    Land,
    OtherSea,

    /// <summary>With the Arctic and the Mediterranean.</summary>
    Atlantic,
    Pacific,
}

/// <summary>One column of the grid.</summary>
/// <param name="Levels">The number of wet levels; 0 on land.</param>
/// <param name="Outlet">The sea cell that receives the rain that falls here.</param>
/// <param name="Stress">The annual mean wind stress, eastward and northward, in Pa.</param>
/// <param name="Wind">The annual mean wind, in m/s.</param>
internal sealed record Site(
    int Levels,
    Basin Basin,
    (int I, int J) Outlet,
    (double X, double Y) Stress,
    (double X, double Y) Wind
);

/// <summary>Relief, basins, rivers and winds.</summary>
internal sealed class Geography(IReadOnlyList<Site> sites)
{
    /// <summary>The row that runs all around Antarctica.</summary>
    public const int CircumpolarRow = 3;

    private static readonly Site BeyondPole = new(0, Basin.Land, default, default, default);

    /// <summary>The table that tools/GoldsteinData derives from public data.</summary>
    public static Geography Present { get; } = Read();

    public IReadOnlyList<Site> Sites => sites;

    public Site this[int i, int j] => j is < 1 or > Mesh.Rows ? BeyondPole : sites[Mesh.Cell(i, j)];

    /// <summary>Whether sea surrounds the north-eastern corner of a cell.</summary>
    public bool IsWetCorner(int i, int j) => ShallowestAround(i, j, reach: 1) > 0;

    /// <summary>
    /// Whether a corner lies on the one free island, whose streamfunction is the flow through Drake Passage.
    /// </summary>
    public bool IsAntarcticCorner(int i, int j) => j < CircumpolarRow && !IsWetCorner(i, j);

    /// <summary>
    /// How many times the interior drag acts at a corner: more near coasts, over shallows and at the equator.
    /// </summary>
    public double DragFactor(int i, int j)
    {
        const int ShallowLevels = 4;
        int rowsFromEquator = Math.Abs(j - Mesh.Rows / 2);
        if (ShallowestAround(i, j, reach: 1) <= ShallowLevels || rowsFromEquator <= 1)
        {
            return 9;
        }

        return ShallowestAround(i, j, reach: 2) <= ShallowLevels || rowsFromEquator == 2 ? 3 : 1;
    }

    public Grid ToGrid()
    {
        double[] longitudeEdges =
        [
            .. Enumerable.Range(0, Mesh.Columns + 1).Select(i => Mesh.WesternEdge + i * 360.0 / Mesh.Columns),
        ];
        double[] latitudeEdges = [.. Enumerable.Range(0, Mesh.Rows + 1).Select(j => Mesh.Latitude(j + 0.5))];
        double[] landShares = Mesh.Map((i, j) => this[i, j].Levels == 0 ? 1 : 0);
        return new Grid(longitudeEdges, latitudeEdges, landShares);
    }

    /// <summary>The fewest wet levels among the cells that lie within some reach of a corner.</summary>
    private int ShallowestAround(int i, int j, int reach)
    {
        int levels = Mesh.Levels;
        for (int row = j + 1 - reach; row <= j + reach; row++)
        {
            for (int column = i + 1 - reach; column <= i + reach; column++)
            {
                levels = Math.Min(levels, this[column, row].Levels);
            }
        }

        return levels;
    }

    private static Geography Read()
    {
        using var table = new StreamReader(typeof(Geography).Assembly.GetManifestResourceStream("geography.csv")!);
        var rows = table.ReadToEnd().Split('\n').Where(line => line.Length > 0 && char.IsAsciiDigit(line[0]));
        return new Geography([.. rows.Select(ParseSite)]);
    }

    /// <summary>The first four columns say where the cell lies, which its place in the table does too.</summary>
    private static Site ParseSite(string row)
    {
        double[] cells = Array.ConvertAll(row.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture));
        return new Site(
            Levels: (int)cells[4],
            Basin: (Basin)cells[5],
            Outlet: ((int)cells[6], (int)cells[7]),
            Stress: (cells[8], cells[9]),
            Wind: (cells[10], cells[11])
        );
    }
}
