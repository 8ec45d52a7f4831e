namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>The figures by which a state is judged.</summary>
internal static class Diagnostics
{
    // The Atlantic begins north of the Cape, and its overturning is sought below the wind-driven cells, from 729 m
    // down.
    private const int FirstAtlanticRow = 9;
    private const int FirstDeepLevel = 4;

    private static readonly Section[] AtlanticSections = FindAtlanticSections();

    /// <summary>The mean over the globe.</summary>
    public static double Mean(this ClimateState state, SurfaceField field)
    {
        double sum = 0;
        foreach (double value in state[field])
        {
            sum += value;
        }

        return sum / Mesh.Cells;
    }

    /// <summary>In m².</summary>
    public static double IceArea(this ClimateState state) =>
        state.Mean(SurfaceField.IceFraction) * Mesh.Cells * Mesh.CellArea;

    /// <summary>The largest southward flow below any deep level of the Atlantic, in m³/s.</summary>
    public static double AtlanticOverturning(this ClimateState state)
    {
        ReadOnlySpan<double> northward = state[OceanField.NorthVelocity];
        double largest = double.NegativeInfinity;
        foreach (var (length, cells) in AtlanticSections)
        {
            double southward = 0;
            for (int k = Mesh.Levels; k >= FirstDeepLevel; k--)
            {
                foreach (int cell in cells)
                {
                    southward -= northward[(k - 1) * Mesh.Cells + cell] * length * Mesh.Thickness[k];
                }

                largest = Math.Max(largest, southward);
            }
        }

        return largest;
    }

    private static Section[] FindAtlanticSections()
    {
        var northFaces = new Face(Geography.Present, ClimateParameters.Default, isEast: false);
        var sections =
            from cell in Mesh.All
            where cell.J >= FirstAtlanticRow && IsAtlantic(cell.I, cell.J) && IsAtlantic(cell.I, cell.J + 1)
            group Mesh.Cell(cell.I, cell.J) by cell.J into row
            select new Section(northFaces.Length(row.Key), [.. row]);
        return [.. sections];
    }

    private static bool IsAtlantic(int i, int j) => Geography.Present[i, j].Basin == Basin.Atlantic;

    /// <summary>The cells of one row whose north faces have the Atlantic on both sides.</summary>
    /// <param name="FaceLength">In m.</param>
    private sealed record Section(double FaceLength, int[] Cells);
}
