namespace CouplingEngine.Plugins.Impacts;

/// <summary>
/// A box on the globe, in degrees. It runs eastward from <paramref name="West"/>, across the date line if need be.
/// </summary>
internal readonly record struct Region(double South, double North, double West, double East)
{
    /// <summary>In degrees.</summary>
    private const double FullTurn = 360;

    /// <summary>The share of a cell that is land.</summary>
    /// <param name="settingName">The setting that asks for land, for the error where the grid does not know it.</param>
    public static double LandShare(Grid grid, int cell, string settingName)
    {
        if (grid.LandShares.IsEmpty)
        {
            throw new InvalidOperationException(
                $"'{settingName}' needs to know where land is, and the climate's grid does not say. "
                    + "Leave it out, or use a climate that gives land shares."
            );
        }

        return grid.LandShares[cell];
    }

    /// <summary>The length that two intervals have in common.</summary>
    public static double Overlap(double from, double to, double otherFrom, double otherTo) =>
        Math.Max(Math.Min(to, otherTo) - Math.Max(from, otherFrom), 0);

    /// <summary>The share of a cell's area that lies inside.</summary>
    public double ShareOfCell(Grid grid, int cell)
    {
        var (row, column) = Math.DivRem(cell, grid.Columns);

        // Area is in proportion to the sine of latitude.
        double cellBottom = Sine(grid.LatitudeEdges[row]);
        double cellTop = Sine(grid.LatitudeEdges[row + 1]);
        double shareOfHeight = Overlap(cellBottom, cellTop, Sine(South), Sine(North)) / (cellTop - cellBottom);

        // Longitudes count east of the region's western edge. A cell may reach into the region again after a full turn.
        double regionWidth = East - West >= FullTurn ? FullTurn : WithinOneTurn(East - West);
        double cellWidth = grid.LongitudeEdges[column + 1] - grid.LongitudeEdges[column];
        double cellWest = WithinOneTurn(grid.LongitudeEdges[column] - West);
        double cellEast = cellWest + cellWidth;
        double insideOnFirstTurn = Overlap(cellWest, cellEast, 0, regionWidth);
        double insideOnSecondTurn = Overlap(cellWest, cellEast, FullTurn, FullTurn + regionWidth);

        return shareOfHeight * (insideOnFirstTurn + insideOnSecondTurn) / cellWidth;
    }

    private static double Sine(double degrees) => double.SinPi(degrees / 180);

    /// <summary>The same angle between 0 and 360 degrees.</summary>
    private static double WithinOneTurn(double degrees) => degrees - FullTurn * Math.Floor(degrees / FullTurn);
}
