namespace CouplingEngine.Plugins.Impacts;

/// <summary>A box on the globe, in degrees. It runs eastward from <paramref name="West"/>, across the date line if need be.</summary>
internal readonly record struct Region(double South, double North, double West, double East)
{
    /// <param name="setting">The setting that asks for land, for the error where the grid does not know it.</param>
    public static double LandShare(Grid grid, int cell, string setting) =>
        grid.LandShares.IsEmpty
            ? throw new InvalidOperationException(
                $"'{setting}' needs to know where land is, and the climate's grid does not say. Leave it out, or use a climate that gives land shares."
            )
            : grid.LandShares[cell];

    /// <summary>The share of a cell's area that lies inside.</summary>
    public double ShareOf(Grid grid, int cell)
    {
        var (row, column) = Math.DivRem(cell, grid.Columns);
        double bottom = Sine(grid.LatitudeEdges[row]),
            top = Sine(grid.LatitudeEdges[row + 1]);
        double height = Overlap(bottom, top, Sine(South), Sine(North)) / (top - bottom);

        // Longitudes east of the region's western edge. A cell may reach into the region again after a full turn.
        double span = East - West >= 360 ? 360 : Eastward(East - West);
        double left = Eastward(grid.LongitudeEdges[column] - West),
            width = grid.LongitudeEdges[column + 1] - grid.LongitudeEdges[column];
        return height * (Overlap(left, left + width, 0, span) + Overlap(left, left + width, 360, 360 + span)) / width;
    }

    private static double Sine(double degrees) => double.SinPi(degrees / 180);

    private static double Eastward(double degrees) => degrees - 360 * Math.Floor(degrees / 360);

    private static double Overlap(double from, double to, double otherFrom, double otherTo) =>
        Math.Max(Math.Min(to, otherTo) - Math.Max(from, otherFrom), 0);
}
