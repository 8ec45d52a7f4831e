namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>The figures by which a state is judged.</summary>
internal static class Diagnostics
{
    /// <summary>The Atlantic begins north of the Cape, and its overturning is sought below the wind-driven cells, from 729 m down.</summary>
    private const int FirstAtlanticRow = 9,
        FirstDeepLevel = 4;

    /// <summary>For each row edge: its length, and the cells whose north faces have the Atlantic on both sides.</summary>
    private static readonly (double Length, int[] Cells)[] AtlanticSections =
    [
        .. from cell in Mesh.All
        where
            cell.J >= FirstAtlanticRow
            && Geography.Present[cell.I, cell.J].Basin == Basin.Atlantic
            && Geography.Present[cell.I, cell.J + 1].Basin == Basin.Atlantic
        group Mesh.Cell(cell.I, cell.J) by cell.J into edge
        select (new Face(Geography.Present, ClimateParameters.Default, isEast: false).Length(edge.Key), edge.ToArray()),
    ];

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
}
