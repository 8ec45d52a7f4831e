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
    public bool IsWetCorner(int i, int j) => ShallowestAround(i, j, 1) > 0;

    /// <summary>Whether a corner lies on the one free island, whose streamfunction is the flow through Drake Passage.</summary>
    public bool IsAntarcticCorner(int i, int j) => j < CircumpolarRow && !IsWetCorner(i, j);

    /// <summary>How many times the interior drag acts at a corner: more near coasts, over shallows and at the equator.</summary>
    public double DragFactor(int i, int j)
    {
        const int Shallow = 4;
        int fromEquator = Math.Abs(j - Mesh.Rows / 2);
        return ShallowestAround(i, j, 1) <= Shallow || fromEquator <= 1 ? 9
            : ShallowestAround(i, j, 2) <= Shallow || fromEquator == 2 ? 3
            : 1;
    }

    public Grid ToGrid() =>
        new(
            [.. Enumerable.Range(0, Mesh.Columns + 1).Select(i => Mesh.WesternEdge + i * 360.0 / Mesh.Columns)],
            [.. Enumerable.Range(0, Mesh.Rows + 1).Select(j => Mesh.Latitude(j + 0.5))],
            Mesh.Map((i, j) => this[i, j].Levels == 0 ? 1 : 0)
        );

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
        return new([
            .. from line in table.ReadToEnd().Split('\n')
            where line.Length > 0 && char.IsAsciiDigit(line[0])
            let x = Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture))
            select new Site((int)x[4], (Basin)x[5], ((int)x[6], (int)x[7]), (x[8], x[9]), (x[10], x[11])),
        ]);
    }
}
