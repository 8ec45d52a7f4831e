namespace CouplingEngine.Plugins.Impacts;

/// <summary>What makes a cell count for more or less than its area.</summary>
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
    // The weights of Drouet et al. (2004). The sea outside the polar regions has none.
    private const double NorthernLandWeight = 2;
    private const double PolarWeight = 1.5;
    private const double SouthernLandWeight = 1;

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
        "Weights of any resolution, laid out as a world map: rows of equal height from 90N to 90S, "
            + "columns from 180W eastward."
    );

    // The shares are kept for as long as the grid stays the same.
    private Grid? _cachedGrid;
    private double[] _cachedShares = [];

    public void Validate()
    {
        if (_weighting.Value == Weighting.Map)
        {
            ValidateMap();
        }
        else if (_map.Value.Length > 0)
        {
            throw new SettingException(
                _weighting.Name,
                "a weight_map is given, but would not be used. Set weights to \"map\", or remove the map."
            );
        }
    }

    /// <summary>Area times weight for each cell, scaled to a sum of 1.</summary>
    public ReadOnlySpan<double> Shares(Grid grid)
    {
        if (grid != _cachedGrid)
        {
            _cachedShares = ComputeShares(grid);
            _cachedGrid = grid;
        }

        return _cachedShares;
    }

    private void ValidateMap()
    {
        double[][] map = _map.Value;
        bool IsMisshapen(double[]? row) => row is null || row.Length == 0 || row.Length != map[0].Length;
        if (map.Length == 0 || map.Any(IsMisshapen))
        {
            throw new SettingException(
                _map.Name,
                "the map needs rows of equal length, such as [[2, 1], [0, 0]] for the four quarters of the globe."
            );
        }

        double[] weights = [.. map.SelectMany(row => row)];
        bool hasInvalidWeight = weights.Any(weight => weight < 0 || !double.IsFinite(weight));
        if (hasInvalidWeight || weights.Max() == 0)
        {
            throw new SettingException(_map.Name, "weights cannot be negative, and at least one must be above zero.");
        }
    }

    private double[] ComputeShares(Grid grid)
    {
        var weightedAreas = new double[grid.Cells];
        for (int cell = 0; cell < grid.Cells; cell++)
        {
            weightedAreas[cell] = grid.AreaShares[cell] * Weight(grid, cell);
        }

        double total = weightedAreas.Sum();
        bool hasWeight = total > 0;
        if (!hasWeight)
        {
            throw new InvalidOperationException("No cell of the grid has any weight. Change 'weights'.");
        }

        return Array.ConvertAll(weightedAreas, weightedArea => weightedArea / total);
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
        double latitude = grid.Latitude(cell / grid.Columns);
        double landShare = Region.LandShare(grid, cell, _weighting.Name);
        if (Math.Abs(latitude) >= _polarLatitude.Value)
        {
            return PolarWeight;
        }

        double landWeight = latitude > 0 ? NorthernLandWeight : SouthernLandWeight;
        return landShare * landWeight;
    }

    /// <summary>The map's mean over the cell.</summary>
    private double MapWeight(Grid grid, int cell)
    {
        double[][] map = _map.Value;
        double rowHeight = 180.0 / map.Length;
        double weight = 0;
        for (int row = 0; row < map.Length; row++)
        {
            double north = 90 - row * rowHeight;
            double south = 90 - (row + 1) * rowHeight;
            var band = new Region(south, north, West: -180, East: 180);
            if (band.ShareOfCell(grid, cell) > 0)
            {
                weight += WeightFromBand(band, map[row], grid, cell);
            }
        }

        return weight;
    }

    /// <summary>What one row of the map, which covers a band of latitude, adds to the cell's mean.</summary>
    private static double WeightFromBand(Region band, double[] mapRow, Grid grid, int cell)
    {
        double columnWidth = 360.0 / mapRow.Length;
        double weight = 0;
        for (int column = 0; column < mapRow.Length; column++)
        {
            Region tile = band with { West = column * columnWidth - 180, East = (column + 1) * columnWidth - 180 };
            weight += mapRow[column] * tile.ShareOfCell(grid, cell);
        }

        return weight;
    }
}
