namespace CouplingEngine.Plugins.Impacts;

/// <summary>Where the regions lie: a world map of numbered areas, of which each region has one or more.</summary>
internal sealed class RegionMap : Part
{
    private const int Unassigned = -1;

    private static readonly Lazy<(string[] Areas, int[][] Map)> RiceMap = new(ReadEmbedded);

    private readonly Setting<int[][]> _statedMap = new(
        "region_map",
        [],
        "A world map of any resolution: rows of equal height from 90N to 90S, columns from 180W eastward. "
            + "Each cell holds the number of its area, from 1, or 0 for none. By default the twelve areas of RICE."
    );

    private readonly Setting<string[]> _statedAreas = new(
        "map_areas",
        [],
        "The names of the areas 1, 2 and so on in region_map; by default the labels of the regions."
    );

    private readonly Setting<Dictionary<string, string[]>> _areasOfRegions = new(
        "region_areas",
        [],
        "The areas that make up a region, by its label; by default the one area of the same name."
    );

    /// <summary>The region of each cell of the map, by its position among the labels.</summary>
    private int[][] _regionOfTile = [];

    private int _regions;

    public void Configure(IReadOnlyList<string> regions)
    {
        var (areas, map) = ChooseMap(regions);
        int[] regionOfArea = AssignAreas(regions, areas);
        int RegionOf(int number) => number == 0 ? Unassigned : regionOfArea[number - 1];
        _regionOfTile = [.. map.Select(row => Array.ConvertAll(row, RegionOf))];
        _regions = regions.Count;

        HashSet<int> mapped = [.. _regionOfTile.SelectMany(row => row)];
        if (regions.Where((_, region) => !mapped.Contains(region)).FirstOrDefault() is { } landless)
        {
            throw new SettingException(_statedMap.Name, $"no cell of the map belongs to {landless}. Give it some.");
        }
    }

    /// <summary>For each region, the share of its area that lies in each cell of a grid.</summary>
    public double[][] SharesOn(Grid grid)
    {
        double[][] areas = [.. Enumerable.Range(0, _regions).Select(_ => new double[grid.Cells])];
        double rowHeight = 180.0 / _regionOfTile.Length;
        for (int row = 0; row < _regionOfTile.Length; row++)
        {
            double north = 90 - row * rowHeight;
            var band = new Region(South: north - rowHeight, north, West: -180, East: 180);
            foreach (int cell in Enumerable.Range(0, grid.Cells).Where(cell => band.ShareOfCell(grid, cell) > 0))
            {
                AddOverlaps(areas, band, _regionOfTile[row], grid, cell);
            }
        }

        return Array.ConvertAll(areas, ScaleToSumOfOne);
    }

    private static double[] ScaleToSumOfOne(double[] areas)
    {
        double total = areas.Sum();
        if (total == 0)
        {
            throw new InvalidOperationException("A region lies outside the field's grid. Use a field of the globe.");
        }

        return Array.ConvertAll(areas, area => area / total);
    }

    /// <summary>Adds what one row of the map, which covers a band of latitude, has in common with a cell.</summary>
    private static void AddOverlaps(double[][] areas, Region band, int[] regionOfTile, Grid grid, int cell)
    {
        double columnWidth = 360.0 / regionOfTile.Length;
        for (int column = 0; column < regionOfTile.Length; column++)
        {
            if (regionOfTile[column] != Unassigned)
            {
                Region tile = band with { West = column * columnWidth - 180, East = (column + 1) * columnWidth - 180 };
                areas[regionOfTile[column]][cell] += grid.AreaShares[cell] * tile.ShareOfCell(grid, cell);
            }
        }
    }

    private static (string[] Areas, int[][] Map) ReadEmbedded()
    {
        string[][] rows = EmbeddedTable.Read("rice-regions.csv");
        return (rows[0], [.. rows.Skip(1).Select(EmbeddedTable.Parse<int>)]);
    }

    private (string[] Areas, int[][] Map) ChooseMap(IReadOnlyList<string> regions)
    {
        int[][] map = _statedMap.Value;
        _statedAreas.InUse = map.Length > 0;
        if (map.Length == 0)
        {
            return RiceMap.Value;
        }

        bool IsMisshapen(int[]? row) => row is null || row.Length == 0 || row.Length != map[0].Length;
        if (map.Any(IsMisshapen))
        {
            throw new SettingException(
                _statedMap.Name,
                "the map needs rows of equal length, such as [[1, 2], [0, 0]] for the four quarters of the globe."
            );
        }

        string[] areas = _statedAreas.Value.Length > 0 ? _statedAreas.Value : [.. regions];
        if (map.SelectMany(row => row).Where(number => number < 0 || number > areas.Length).ToArray() is [var bad, ..])
        {
            throw new SettingException(
                _statedMap.Name,
                $"the map has the number {bad}, but there are {areas.Length} areas. "
                    + $"Use 0 to {areas.Length}, or name more under '{_statedAreas.Name}'."
            );
        }

        return (areas, map);
    }

    /// <summary>The region of each area.</summary>
    private int[] AssignAreas(IReadOnlyList<string> regions, string[] areas)
    {
        string key = _areasOfRegions.Name;
        if (_areasOfRegions.Value.Keys.Except(regions).FirstOrDefault() is { } unknown)
        {
            throw new SettingException(key, $"'{unknown}' is no region. Choose from {string.Join(", ", regions)}.");
        }

        int[] regionOfArea = [.. areas.Select(_ => Unassigned)];
        for (int region = 0; region < regions.Count; region++)
        {
            foreach (string name in _areasOfRegions.Value.GetValueOrDefault(regions[region]) ?? [regions[region]])
            {
                int area = Array.IndexOf(areas, name);
                if (area < 0)
                {
                    throw new SettingException(
                        key,
                        $"the map has no area '{name}'. List under '{key}' which of {string.Join(", ", areas)} "
                            + $"make up {regions[region]}, or give a '{_statedMap.Name}' of your own."
                    );
                }

                if (regionOfArea[area] != Unassigned)
                {
                    string owner = regions[regionOfArea[area]];
                    throw new SettingException(key, $"the area '{name}' is in {owner} already. Keep it in one region.");
                }

                regionOfArea[area] = region;
            }
        }

        return regionOfArea;
    }
}
