namespace CouplingEngine.Plugins.Impacts;

internal enum Weighting
{
    /// <summary>By area alone.</summary>
    None,

    /// <summary>Northern land 2, polar regions 1.5, southern land 1, sea 0 (Drouet et al. 2004).</summary>
    Drouet,

    /// <summary>By the config's own map.</summary>
    Map,
}

/// <summary>How much each cell of a grid matters.</summary>
internal sealed class AreaWeights : Part
{
    private readonly Setting<Weighting> _weighting = new(
        "weights",
        Weighting.None,
        "What counts besides area: none, drouet (northern land 2, polar regions 1.5, southern land 1, sea 0) or map."
    );
    private readonly Setting<double> _polarLatitude = new(
        "polar_latitude",
        60,
        "Where the polar regions of the drouet weights begin, in degrees; they take in land and sea."
    )
    {
        Min = 0,
        Max = 90,
    };
    private readonly Setting<double[][]> _map = new(
        "weight_map",
        [],
        "Weights of any resolution, laid out as a world map: rows of equal height from 90N to 90S, columns from 180W eastward."
    );

    private Grid? _grid;
    private double[] _shares = [];

    public void Check()
    {
        double[][] map = _map.Value;
        if (_weighting.Value != Weighting.Map)
        {
            if (map.Length > 0)
            {
                throw new SettingException(
                    _weighting.Name,
                    "a weight_map is given, but would not be used. Set weights to \"map\", or remove the map."
                );
            }
        }
        else if (map.Length == 0 || map.Any(row => row is null || row.Length == 0 || row.Length != map[0].Length))
        {
            throw new SettingException(
                _map.Name,
                "the map needs rows of equal length, such as [[2, 1], [0, 0]] for the four quarters of the globe."
            );
        }
        else if (
            map.SelectMany(row => row).Any(weight => weight < 0 || !double.IsFinite(weight))
            || map.All(row => row.Max() == 0)
        )
        {
            throw new SettingException(_map.Name, "weights cannot be negative, and at least one must be above zero.");
        }
    }

    /// <summary>Area times weight for each cell, scaled to a sum of 1.</summary>
    public ReadOnlySpan<double> Shares(Grid grid)
    {
        if (grid != _grid)
        {
            double[] weighted =
            [
                .. Enumerable.Range(0, grid.Cells).Select(cell => grid.AreaShares[cell] * Weight(grid, cell)),
            ];
            double total = weighted.Sum();
            _shares =
                total > 0
                    ? Array.ConvertAll(weighted, weight => weight / total)
                    : throw new InvalidOperationException("No cell of the grid has any weight. Change 'weights'.");
            _grid = grid;
        }

        return _shares;
    }

    private double Weight(Grid grid, int cell) =>
        _weighting.Value switch
        {
            Weighting.Drouet => DrouetWeight(grid, cell),
            Weighting.Map => MapWeight(grid, cell),
            _ => 1,
        };

    private double DrouetWeight(Grid grid, int cell)
    {
        double latitude = grid.Latitude(cell / grid.Columns),
            land = Region.LandShare(grid, cell, _weighting.Name);
        return Math.Abs(latitude) >= _polarLatitude.Value ? 1.5 : land * (latitude > 0 ? 2 : 1);
    }

    /// <summary>The map's mean over the cell.</summary>
    private double MapWeight(Grid grid, int cell)
    {
        double[][] map = _map.Value;
        double height = 180.0 / map.Length,
            width = 360.0 / map[0].Length,
            weight = 0;
        for (int row = 0; row < map.Length; row++)
        {
            var band = new Region(South: 90 - (row + 1) * height, North: 90 - row * height, West: -180, East: 180);
            if (band.ShareOf(grid, cell) > 0)
            {
                weight += map[row]
                    .Select(
                        (value, column) =>
                            value
                            * (band with { West = column * width - 180, East = (column + 1) * width - 180 }).ShareOf(
                                grid,
                                cell
                            )
                    )
                    .Sum();
            }
        }

        return weight;
    }
}
