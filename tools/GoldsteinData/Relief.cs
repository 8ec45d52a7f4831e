namespace CouplingEngine.GoldsteinData;

/// <summary>
/// The number of wet levels in each column, from ETOPO60, with the edits that so coarse a grid needs.
/// </summary>
internal sealed class Relief
{
    public static readonly (int I, int J) InPacific = (10, 18);
    public static readonly (int I, int J) InAtlantic = (23, 20);
    public static readonly (int I, int J) BeringStrait = (10, 35);

    /// <summary>Antarctica, the Americas, Afro-Eurasia with Australia, and Greenland.</summary>
    private const int LandMasses = 4;

    private static readonly (int Levels, (int I, int J)[] Cells)[] Edits =
    [
        (0, [.. Mesh.All.Where(cell => cell.J == 1)]), // Antarctica is a solid cap.
        (0, [(19, 22)]), // Panama
        (0, [(20, 5), (20, 6)]), // Patagonia
        // Australia joins Asia, which leaves Antarctica the only free island.
        (0, [(1, 20), (1, 21), (2, 17), (3, 16), (4, 15)]),
        (0, [(9, 35)]), // Bering Strait is one cell wide
        (1, [BeringStrait]), // and one level deep.
        (2, [(27, 29)]), // Gibraltar
        (4, [(1, 36), (36, 36)]), // The sea north of Siberia
        (2, [(18, 36)]), // The Canadian Arctic
    ];

    private readonly int[] _levels;

    public Relief(NetCdfFile etopo)
    {
        var grid = new Regridder(etopo.Read("ETOPO60X"), etopo.Read("ETOPO60Y"));
        double[] height = etopo.Read("ROSE");
        _levels = Array.ConvertAll(Mesh.All, cell => NearestLevels(cell, grid, height));

        foreach (var (levels, cells) in Edits)
        {
            foreach (var (i, j) in cells)
            {
                _levels[Mesh.Cell(i, j)] = levels;
            }
        }

        // A closed sea could not balance its salt, and a pit could not be flushed.
        HashSet<(int, int)> ocean = Flood(InPacific, cell => this[cell] > 0);
        _levels = Array.ConvertAll(Mesh.All, cell => ocean.Contains(cell) ? LevelsWithoutPit(cell) : 0);
        Check();
    }

    public int this[(int I, int J) cell] => _levels[Mesh.Cell(cell.I, cell.J)];

    /// <summary>The cells that can be reached from one, through faces or also through corners.</summary>
    public static HashSet<(int I, int J)> Flood(
        (int I, int J) from,
        Func<(int I, int J), bool> passable,
        bool corners = false
    )
    {
        HashSet<(int, int)> reached = [from];
        var frontier = new Queue<(int, int)>(reached);
        while (frontier.TryDequeue(out var cell))
        {
            foreach (var next in Neighbors(cell, corners).Where(passable).Where(reached.Add))
            {
                frontier.Enqueue(next);
            }
        }

        return reached;
    }

    private static int NearestLevels((int I, int J) cell, Regridder grid, double[] height)
    {
        // A cell that is exactly half sea is sea, whatever the rounding.
        double seaShare = grid.Mean(cell.I, cell.J, point => height[point] < 0 ? 1 : 0);
        if (seaShare < 0.5 - 1e-9)
        {
            return 0;
        }

        double depth = grid.Mean(cell.I, cell.J, point => Math.Max(-height[point], 0)) / seaShare;
        return Enumerable.Range(1, Mesh.Levels).MinBy(k => Math.Abs(Mesh.Depth(k) - depth));
    }

    private static IEnumerable<(int I, int J)> Neighbors((int I, int J) cell, bool corners)
    {
        (int I, int J)[] acrossFaces = [(-1, 0), (0, -1), (0, 1), (1, 0)];
        (int I, int J)[] acrossCorners = corners ? [(-1, -1), (-1, 1), (1, -1), (1, 1)] : [];
        return from offset in acrossFaces.Concat(acrossCorners)
            let row = cell.J + offset.J
            where row is >= 1 and <= Mesh.Rows
            select (Mesh.Wrap(cell.I + offset.I), row);
    }

    private int LevelsWithoutPit((int I, int J) cell)
    {
        int deepestNeighbor = Neighbors(cell, corners: false).Max(neighbor => this[neighbor]);
        return Math.Min(this[cell], deepestNeighbor);
    }

    /// <summary>
    /// The model holds the streamfunction at zero on all land but Antarctica, which would be wrong for a stray island.
    /// </summary>
    private void Check()
    {
        HashSet<(int I, int J)> land = [.. Mesh.All.Where(cell => this[cell] == 0)];
        bool passageOpen = land.All(cell => cell.J != Geography.CircumpolarRow);
        int masses = 0;
        while (land.Count > 0)
        {
            masses++;
            land.ExceptWith(Flood(land.First(), land.Contains, corners: true));
        }

        if (masses != LandMasses || !passageOpen)
        {
            throw new InvalidDataException(
                $"The relief has {masses} land masses. "
                    + $"It needs {LandMasses}, and sea all along row {Geography.CircumpolarRow}: "
                    + "sink stray islands or join them to a coast."
            );
        }
    }
}
